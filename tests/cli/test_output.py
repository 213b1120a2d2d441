"""Output appears whole or not at all, and nothing that was there is lost."""

import errno
import os
import resource
import shutil
import signal
import stat
import struct
import subprocess
import time
from pathlib import Path

import pytest
from harness import CHUNK, IV, KEY, MIB, Program, noise, openssl

CTR = ["sm4", "encrypt", "--mode", "ctr", "--key", KEY, "--iv", IV]
MESSAGE = noise(3 * CHUNK)
EXPECTED = openssl("enc", "-sm4-ctr", "-K", KEY, "-iv", IV, data=MESSAGE)
NOBODY = 65534

with_and_without_proc = pytest.mark.parametrize("system", ["", "no-proc"])
out = Path("out")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def mode_of(path):
    return stat.S_IMODE(os.stat(path).st_mode)


@with_and_without_proc
def test_a_new_file_follows_the_umask_and_survives_short_writes(smx, faults, system):
    smx(*CTR, "-o", out, data=MESSAGE, env=faults(system, "short"), umask=0o027)
    assert contents() == {"out": EXPECTED} and mode_of(out) == 0o640


@with_and_without_proc
@pytest.mark.parametrize("fault, cause", [
    ("full", errno.ENOSPC), ("fsync", errno.EIO), ("close", errno.EDQUOT), ("rename", errno.EIO)])
def test_a_failing_disk_leaves_the_old_file(smx, faults, system, fault, cause):
    out.write_bytes(MESSAGE)
    message = smx.fails(2, *CTR, "-i", out, "-o", out, env=faults(system, fault))
    assert message == f"smx: cannot write out: {os.strerror(cause)}\n"
    assert contents() == {"out": MESSAGE}


@with_and_without_proc
@pytest.mark.parametrize("fault, status", [("", 1), ("full", 2)])
def test_a_failure_after_copying_a_pipe_leaves_neither_file(smx, faults, system, fault, status):
    smx.fails(status, "sm4", "decrypt", "--key", KEY, "-o", out, data=MESSAGE,
              env={**faults(system, fault), "TMPDIR": "."})
    assert contents() == {}


def test_the_limit_on_file_size_is_an_error(smx):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (CHUNK, CHUNK))

    assert "File too large" in smx.fails(2, *CTR, "-o", out, data=MESSAGE, preexec_fn=limit)
    assert contents() == {}


@pytest.mark.parametrize("command", [CTR, ["sm3"], ["info"], ["--help"]], ids=lambda c: c[0])
def test_a_full_or_closed_standard_output_is_an_error(smx, command):
    with open("/dev/full", "wb") as full:
        assert "No space left" in smx.fails(2, *command, data=b"abc", stdout=full)
    assert "cannot write" in smx.fails(2, *command, data=b"abc", preexec_fn=lambda: os.close(1))


def test_an_error_at_the_close_of_standard_output_is_reported(smx, faults):
    with open(out, "wb") as file:
        assert "quota" in smx.fails(2, *CTR, data=b"abc", stdout=file, env=faults("close"))


def test_a_closed_standard_input_is_not_an_empty_message(smx):
    assert "cannot read" in smx.fails(2, *CTR, "-o", out, preexec_fn=lambda: os.close(0))
    assert contents() == {}


def start_and_feed(smx, **options):
    """Returns once smx is well into its input."""
    process = smx.start(*CTR, "-o", out, stdin=subprocess.PIPE, **options)
    process.stdin.write(bytes(2 * MIB))
    return process


@pytest.mark.parametrize("system, number", [
    ("", signal.SIGKILL), ("", signal.SIGTERM), ("no-proc", signal.SIGINT),
    ("no-proc", signal.SIGTERM), ("no-proc", signal.SIGHUP)])
def test_a_signal_leaves_the_old_file_and_nothing_else(smx, faults, system, number):
    def listen():
        for each in (signal.SIGINT, signal.SIGHUP):
            signal.signal(each, signal.SIG_DFL)

    out.write_bytes(b"old")
    with start_and_feed(smx, env=faults(system), preexec_fn=listen) as process:
        hidden = list(Path().glob(".smx-*"))
        if hidden and not system:
            pytest.skip("this file system cannot make a file without a name")
        assert [mode_of(path) for path in hidden] == ([0o600] if system else [])
        process.send_signal(number)
        assert process.wait() == -number
    assert contents() == {"out": b"old"}


def test_an_ignored_hangup_stays_ignored(smx):
    def ignore():
        signal.signal(signal.SIGHUP, signal.SIG_IGN)

    with start_and_feed(smx, preexec_fn=ignore) as process:
        process.send_signal(signal.SIGHUP)
    assert process.returncode == 0 and out.stat().st_size == 2 * MIB


def test_the_key_leaves_the_process_list(smx):
    with start_and_feed(smx) as process:
        line = Path(f"/proc/{process.pid}/cmdline").read_text()
    assert IV in line and KEY not in line


def test_links_are_followed_and_stay_links(smx):
    Path("sub").mkdir()
    out.symlink_to("sub/next")
    Path("sub/next").symlink_to("../target")
    smx(*CTR, "-o", out, data=MESSAGE)
    assert Path("target").read_bytes() == EXPECTED
    smx(*CTR, "-i", "target", "-o", out)
    assert Path("target").read_bytes() == MESSAGE
    assert out.is_symlink() and Path("sub/next").is_symlink()


def test_other_hard_links_keep_the_old_contents_and_the_user_is_told(smx):
    out.write_bytes(MESSAGE)
    os.link(out, "twin")
    assert b"other hard links" in smx.run(*CTR, "-i", "twin", "-o", out).stderr
    assert contents() == {"out": EXPECTED, "twin": MESSAGE}


@pytest.mark.parametrize("path, message", [
    (".", "Is a directory"), ("gone/out", "No such file"), ("gone/", "No such file"),
    ("loop", "Too many levels"), ("", "is empty")])
def test_impossible_destinations(smx, path, message):
    Path("loop").symlink_to("loop")
    assert message in smx.fails(2, *CTR, "-o", path)
    assert os.listdir() == ["loop"]


def test_the_longest_name_will_do(smx):
    name = "文" * 85
    smx(*CTR, "-o", name, data=MESSAGE)
    assert contents() == {name: EXPECTED}


def test_a_named_pipe_is_written_and_not_replaced(smx):
    os.mkfifo(out)
    Path("in").write_bytes(MESSAGE)
    with smx.start(*CTR, "-i", "in", "-o", out) as process:
        assert out.read_bytes() == EXPECTED
    assert process.returncode == 0 and out.is_fifo()


def test_a_device_is_written_and_not_replaced(smx):
    controller, terminal = os.openpty()
    path = Path(os.ttyname(terminal))
    smx("sm3", "-o", path, data=b"abc")
    assert os.read(controller, 8) == b"66c7f0f4" and path.is_char_device()
    os.close(controller)
    os.close(terminal)


def test_a_link_to_standard_output_appends_where_the_shell_would(smx):
    Path("stdout").symlink_to("/dev/stdout")
    out.write_bytes(b"log:")
    with open(out, "ab") as log:
        smx(*CTR, "-o", "stdout", data=MESSAGE, stdout=log)
    assert out.read_bytes() == b"log:" + EXPECTED


def test_pipes_that_do_not_block(smx):
    def unblock():
        os.set_blocking(0, False)
        os.set_blocking(1, False)

    with smx.start(*CTR, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                   preexec_fn=unblock) as process:
        time.sleep(0.05)
        assert process.communicate(MESSAGE)[0] == EXPECTED


def test_appending_to_the_input_is_refused(smx):
    out.write_bytes(b"abc")
    with open(out, "ab") as file:
        assert "both the input and the output" in smx.fails(2, *CTR, "-i", out, stdout=file)
    assert contents() == {"out": b"abc"}


@pytest.mark.parametrize("command", [
    [*CTR, "-o", "data"], ["sm4", "encrypt", "--mode", "ccm", "--key", KEY, "-o", "out"]])
def test_what_another_program_appends_is_not_lost(smx, faults, command):
    Path("data").write_bytes(MESSAGE)
    assert "changed while" in smx.fails(2, *command, "-i", "data", env=faults("meddle"))
    assert contents() == {"data": MESSAGE + b"!"}


def test_the_key_file_is_never_replaced(smx):
    out.write_text(KEY)
    assert "will not replace" in smx.fails(2, "sm4", "encrypt", "--key-file", out, "-o", "./out")
    assert contents() == {"out": KEY.encode()}


def test_mode_and_owner_are_kept(smx):
    out.write_bytes(b"old")
    owner = (NOBODY, NOBODY) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(out, *owner)
    out.chmod(0o4751)
    smx(*CTR, "-o", out, data=MESSAGE)
    assert (mode_of(out), out.stat().st_uid, out.stat().st_gid) == (0o751, *owner)


def test_acl_and_attributes_are_kept_and_none_is_gained(smx):
    # The owner may write, one other user may read, and the group may do nothing.
    entries = [(1, 6, -1), (2, 4, NOBODY), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    attributes = {"system.posix_acl_access": acl, "user.origin": b"here"}
    out.touch()
    Path("plain").touch()
    try:
        for name, value in attributes.items():
            os.setxattr(out, name, value)
        os.setxattr(".", "system.posix_acl_default", acl)
    except OSError as error:
        pytest.skip(f"this file system has no ACLs or attributes: {error.strerror}")
    for path in (out, "plain"):
        smx(*CTR, "-o", path, data=b"abc")
    assert {name: os.getxattr(out, name) for name in attributes} == attributes
    assert "system.posix_acl_access" not in os.listxattr("plain")


def test_a_read_only_file_is_not_replaced(smx, folder):
    out.write_bytes(b"old")
    out.chmod(0o444)
    folder.chmod(0o777)
    shutil.copy(smx.command[0], "smx")
    Path("smx").chmod(0o755)
    user = {"user": NOBODY} if os.geteuid() == 0 else {}
    assert "out: Permission denied" in Program("./smx").fails(2, *CTR, "-o", out, **user)
    assert out.read_bytes() == b"old"
