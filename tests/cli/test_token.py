"""smx token, with openssl as the other side and a mock of vpcd."""

import hashlib
import os
import re
import select
import shutil
import signal
import socket
import stat
import subprocess
from pathlib import Path

import pytest
from harness import CHUNK, KEY, TIMEOUT, Program, flipped, noise, openssl
from terminal import Terminal

PIN = ["--pin", "user 密码"]
ADMIN_PIN = ["--admin-pin", "admin secret"]
CUSTOMARY = ["--device-key", "customary"]
MESSAGE = noise(CHUNK + 9)
GET_RANDOM = "80500000000008"
OPEN_MAIN = "80260000000004" + b"main".hex() + "0000"


@pytest.fixture(scope="module")
def token(smx, has_token):
    if not has_token:
        pytest.skip("smx was built without the token")
    return Program(*smx.command, "token")


@pytest.fixture(scope="module")
def prepared(smx, token, tmp_path_factory):
    """Token t, whose container c has a signing key, and the files that tests import."""
    home = tmp_path_factory.mktemp("prepared")
    here = {"cwd": home, "env": {"SMX_TOKEN_DIR": str(home / "tokens")}}
    token("init", "t", "--app", "main", *PIN, *ADMIN_PIN, "--tries", 3, **here)
    token("keygen", "t", "--container", "c", *PIN, "-o", "public.pem", **here)
    openssl("genpkey", "-algorithm", "SM2", "-out", "key.pem", **here)
    smx("sm2", "convert", "key", "-i", "key.pem", "--wrap-for", "public.pem", "-o", "envelope",
        **here)
    openssl("x509", "-new", "-key", "key.pem", "-subj", "/CN=c", "-force_pubkey", "public.pem",
            "-out", "cert.pem", **here)
    (home / "message").write_bytes(MESSAGE)
    return home


@pytest.fixture(autouse=True)
def copy(folder, prepared):
    shutil.copytree(prepared, folder, dirs_exist_ok=True)


def tries(token, role="user"):
    return int(re.search(rf"{role} PIN: (\d+) of", token("info", "t").decode())[1])


def replies(token, *commands, name="t"):
    return token("apdu", name, data="\n".join(commands).encode()).decode().split()


def test_init_makes_a_private_file_in_the_factory_phase(token):
    assert b"change it" in token.run("init", "new", umask=0).stderr
    report = token("info", "new").decode()
    assert "phase: factory\n" in report
    assert stat.S_IMODE(os.stat(re.search("file: (.*)", report)[1]).st_mode) == 0o600
    assert token.run("init", "own", "--device-key", KEY).stderr == b""
    assert token("list") == b"new\nown\nt\n"
    assert "exists already" in token.fails(2, "init", "t")
    assert token("pubkey", "t") == Path("public.pem").read_bytes()


@pytest.mark.parametrize("words, message", [
    ("--app a --pin 12345 --admin-pin 123456", "has 5 bytes, but a PIN has 6 to 16"),
    ("--app a --pin 123456", "no new admin PIN: give --admin-pin TEXT or --admin-pin-file FILE"),
    (f"--app {'a' * 33}", "needs 1 to 32"),
    ("--app a --tries 0", "from 1 to 255"),
    ("--pin 123456", "give --app"),
    ("--device-key 1234567812345678", "has 8 bytes"),
    ("--passphrase-file /dev/null", "passphrase is empty"),
    ("--rounds 5", "goes with --encrypt"),
    ("other", "unexpected argument 'other'"),
])
def test_a_refused_init_leaves_nothing(token, words, message):
    before = os.listdir("tokens")
    assert message in token.fails(2, "init", "new", *words.split())
    assert os.listdir("tokens") == before


def test_init_on_a_full_disk_leaves_nothing(token):
    before = os.listdir("tokens")
    limited = Program("prlimit", "--fsize=6000", *token.command)
    limited.fails(2, "init", "new", "--app", "a", *PIN, *ADMIN_PIN)
    assert os.listdir("tokens") == before


def test_legacy_algorithms_are_off_unless_asked_for(token):
    token("init", "old", "--legacy")
    digest_abc = ["80b40002", "80b60000000003" + b"abc".hex() + "0000"]
    assert replies(token, *digest_abc, name="old") == [
        "9000", hashlib.sha1(b"abc").hexdigest() + "9000"]
    assert replies(token, digest_abc[0]) == ["6a9d"]


@pytest.mark.parametrize("name", ["../x'; --\"%s", "-令牌\n\x1b[2J"])
def test_names_stay_text(token, name):
    shown = name.replace("\n", "\\x0a").replace("\x1b", "\\x1b")
    token("init", f"--app={name}", *PIN, *ADMIN_PIN, "--", name)
    token("keygen", f"--app={name}", f"--container={name}", *PIN, "--", name)
    assert token("list").decode() == f"{shown}\nt\n"
    report = token("info", "--", name).decode()
    assert f"\napplication: {shown}\n" in report and f"\n  container: {shown}\n" in report
    assert len(os.listdir("tokens")) == 2


def test_a_passphrase(token):
    Path("words").write_text("口令 word\r\n", encoding="utf-16")
    token("init", "safe", "--passphrase-file", "words", "--rounds", 9)
    assert "give --passphrase-file" in token.fails(2, "info", "safe")
    assert "passphrase is wrong" in token.fails(1, "info", "safe", "--passphrase-file", "key.pem")
    report = token("info", "safe", "--passphrase-file", "-", data="口令 word".encode())
    assert token("info", "safe", env={"SMX_TOKEN_PASSPHRASE_FILE": "words"}) == report
    terminal = Terminal(token, "info", "safe")
    terminal.answer("Passphrase for token 'safe': ", "口令 word\n")
    assert terminal.finish() == report


def test_pins_from_the_terminal_and_from_files(token):
    terminal = Terminal(token, "init", "new", "--app", "a", "--device-key", "ask")
    for question, answer in [("New device key in hex: ", KEY + "\n"),
                             ("New user PIN: ", "first one\n"), ("New admin PIN: ", "second\n")]:
        terminal.answer(question, answer)
        terminal.answer("Once more: ", answer)
    terminal.finish()
    assert b"first" not in terminal.screen
    token("device-key", "new", "--device-key", KEY, "--new-device-key", "customary")
    for encoding in ("utf-8-sig", "utf-16"):
        Path("pin").write_text("first one\r\n", encoding=encoding)
        assert token("pin", "verify", "new", "--pin-file", "pin") == b"PIN OK\n"
    terminal = Terminal(token, "pin", "verify", "new", "--admin")
    terminal.answer("Admin PIN: ", "second\n")
    terminal.finish()


def test_wrong_pins_count_down_lock_and_are_unblocked(token):
    sign = ["sign", "t", "-i", "message", "-o", "sig", "--pin"]
    assert "not tried" in token.fails(1, *sign, "short")
    assert "zero byte" in token.fails(2, *sign[:-1], "--pin-file", "-", data=b"123456\0 7")
    for message in ("wrong; 2 tries are left", "wrong; 1 try is left", "locked, with 0 tries"):
        assert f"the user PIN is {message}" in token.fails(1, *sign, "a guess")
    assert "locked" in token.fails(1, *sign, PIN[1]) and not Path("sig").exists()
    unblock = ["pin", "unblock", "t", "--new-pin", "another"]
    assert "admin PIN is wrong; 2 tries" in token.fails(1, *unblock, "--admin-pin", "a guess")
    token(*unblock, *ADMIN_PIN)
    assert (tries(token), tries(token, "admin")) == (3, 3)
    token(*sign, "another")


def test_a_space_that_an_editor_added_is_pointed_out(token):
    Path("secret").write_text(f"{PIN[1]} \n")
    assert "white space" in token.fails(1, "pin", "verify", "t", "--pin-file", "secret")
    assert "white space" not in token.fails(1, "pin", "verify", "t", "--pin", "a guess")
    token("init", "safe", "--passphrase-file", "-", "--rounds", 1, data=PIN[1].encode())
    assert "white space" in token.fails(1, "info", "safe", "--passphrase-file", "secret")


@pytest.mark.parametrize("role, old", [([], PIN[1]), (["--admin"], ADMIN_PIN[1])])
def test_changing_a_pin(token, role, old):
    change = ["pin", "change", "t", *role, "--new-pin", "sixteen bytes !!"]
    assert "2 tries are left" in token.fails(1, *change, "--pin", "a guess")
    token(*change, "--pin", old)
    token.fails(1, "pin", "verify", "t", *role, "--pin", old)
    token("pin", "verify", "t", *role, "--pin", "sixteen bytes !!")


def test_the_device_key_and_applications(token):
    create = ["app", "create", "t", "--app", "mail", *PIN, *ADMIN_PIN]
    assert "no device key" in token.fails(2, *create)
    assert "wrong; 14 tries are left" in token.fails(1, *create, "--device-key", KEY)
    change = ["device-key", "t", *CUSTOMARY, "--new-device-key", KEY]
    token(*change)
    assert "wrong; 14 tries are left" in token.fails(1, *change)
    Path("device.key").write_bytes(bytes.fromhex(KEY))
    key = ["--device-key-file", "device.key"]
    token(*create, *key)
    assert "exists already" in token.fails(2, *create, *key)
    assert "several applications: give --app" in token.fails(2, "pubkey", "t")

    assert "give --force" in token.fails(2, "app", "delete", "t", "--app", "main", *key)
    token("pubkey", "t", "--app", "main")
    token("app", "delete", "t", "--app", "main", *key, "--force")
    token("app", "delete", "t", "--app", "mail", *key)
    assert b"phase: factory" in token("info", "t")


@pytest.mark.parametrize("ours, theirs", [([], "1234567812345678"), (["--id", "me"], "me")])
def test_openssl_verifies_a_signature(token, ours, theirs):
    token("sign", "t", *PIN, *ours, "-i", "message", "-o", "sig")
    openssl("pkeyutl", "-verify", "-pubin", "-inkey", "public.pem", "-rawin", "-digest", "sm3",
            "-pkeyopt", f"distid:{theirs}", "-in", "message", "-sigfile", "sig")


def test_keys_are_destroyed_only_by_force(token):
    first = Path("public.pem").read_bytes()
    place = ["t", "--container", "c", *PIN]
    for words in (["keygen"], ["import", "--for=sign", "-i", "key.pem"], ["container", "delete"]):
        assert "give --force" in token.fails(2, *words, *place)
    path = re.search("file: (.*)", token("info", "t").decode())[1]
    assert "will not replace" in token.fails(2, "pubkey", "t", "-o", path, "--force")
    assert token("pubkey", "t") == first
    assert token("keygen", *place, "--force") == token("pubkey", "t") != first
    token("container", "delete", *place, "--force")
    assert "has no container" in token.fails(2, "pubkey", "t")
    token("container", "create", *place)
    assert "has no signing key" in token.fails(2, "sign", "t", *PIN)
    token("container", "delete", *place)


def test_of_several_keygens_at_once_only_one_succeeds(token):
    runs = [token.start("keygen", "t", "--container", "d", *PIN, stdout=subprocess.PIPE)
            for _ in range(4)]
    keys = [run.communicate(timeout=TIMEOUT)[0] for run in runs]
    assert [key for key in keys if key] == [token("pubkey", "t", "--container", "d")]


def test_importing_a_key_file(token, libcrypto):
    Path("words").write_text("key words\n")
    locked = openssl("pkcs8", "-topk8", "-in", "key.pem", "-passout", "file:words")
    words = ["import", "t", "--container", "new", *PIN]
    assert "--for USE is needed" in token.fails(2, *words, "-i", "key.pem")
    assert "--key-passphrase-file" in token.fails(2, *words, "--for", "sign", data=locked)
    assert b"container: new" not in token("info", "t")
    token(*words, "--for", "sign", "--key-passphrase-file", "words", data=locked)
    public = openssl("pkey", "-in", "key.pem", "-pubout")
    assert token("pubkey", "t", "--container", "new") == public


def test_an_envelope_brings_the_key_that_decrypts(smx, token):
    words = ["import", "t", "--container", "c", *PIN]
    envelope = Path("envelope").read_bytes()
    assert "only an encryption key" in token.fails(2, *words, "--for", "sign", data=envelope)
    for at in (-1, 100):
        assert "was altered" in token.fails(1, *words, data=flipped(envelope, at))
    assert "has no encryption key" in token.fails(2, "decrypt", "t", *PIN)
    token(*words, data=envelope.hex().encode())
    token("pubkey", "t", "--for", "encrypt", "-o", "to.pem")

    secret = MESSAGE[:63 * 1024]
    theirs = openssl("pkeyutl", "-encrypt", "-pubin", "-inkey", "to.pem", data=secret[:999])
    assert token("decrypt", "t", *PIN, data=theirs) == secret[:999]
    assert "altered" in token.fails(1, "decrypt", "t", *PIN, data=flipped(theirs, -1))
    token.fails(1, "decrypt", "t", *PIN, data=theirs[:-1])
    encrypt = ["sm2", "encrypt", "--key", "to.pem", "--encoding", "base64", "--layout"]
    for layout in ("c1c3c2-bare", "c1c2c3"):
        assert token("decrypt", "t", *PIN, data=smx(*encrypt, layout, data=secret)) == secret
    assert "decrypts up to" in token.fails(
        2, "decrypt", "t", *PIN, data=smx(*encrypt, "der", data=MESSAGE))


def test_the_signing_key_decrypts_only_if_init_allowed_it(smx, token):
    def ciphertext(public):
        return smx("sm2", "encrypt", "--key", public, data=b"abc")

    decrypt = ["decrypt", "--for", "sign", *PIN]
    assert "--signing-key-decrypts" in token.fails(2, *decrypt, "t", data=ciphertext("public.pem"))
    token("init", "open", "--signing-key-decrypts", "--app", "a", *PIN, *ADMIN_PIN)
    token("keygen", "open", "--container", "c", *PIN, "-o", "open.pem")
    assert token(*decrypt, "open", data=ciphertext("open.pem")) == b"abc"


def test_certificates(token):
    ours = Path("cert.pem").read_bytes()
    other = openssl("req", "-x509", "-key", "key.pem", "-sm3", "-subj", "/CN=ca")
    put = ["cert", "import", "t", *PIN]
    assert "no such certificate" in token.fails(2, "cert", "export", "t")
    assert "is not for the signing key" in token.fails(1, *put, data=other)
    for name in ("public.pem", "key.pem", "envelope", "message"):
        assert "holds no certificate" in token.fails(2, *put, "-i", name)
    token(*put, data=(b"subject=c\n" + ours + other).decode().encode("utf-16"))
    assert token("cert", "export", "t") == ours
    assert b"    signing key: SM2, with a certificate\n" in token("info", "t")

    der = openssl("x509", "-in", "cert.pem", "-outform", "DER")
    assert "give --force" in token.fails(2, *put, data=der)
    token.fails(2, *put, "--force", data=der[:-1])
    token(*put, "--force", data=der)
    assert token("cert", "export", "t", "--format", "der") == der


def test_apdu_answers_each_line_before_it_reads_the_next(token):
    run = token.start("apdu", "t", stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
    for line, reply in [(GET_RANDOM, "[0-9a-f]{16}9000"), ("# note\n\n80 FF 00 00\r", "6d00"),
                        ("8050000008", "6700"), (OPEN_MAIN, "0000001100000000....9000")]:
        run.stdin.write(f"{line}\n".encode())
        assert select.select([run.stdout], [], [], TIMEOUT)[0]
        assert re.fullmatch(reply + "\n", run.stdout.readline().decode())
    errors = run.communicate(b"80 5g\n", timeout=TIMEOUT)[1]
    assert run.returncode == 2 and b"standard input:7: character 5 is not hex" in errors


def test_a_login_lasts_for_a_run_of_apdu_and_its_rsa_key_is_only_listed(token):
    run = token.start("apdu", "t", stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)

    def say(header, data=b"", le="0000"):
        body = (f"{len(data):04x}" + data.hex() if data else "") + le
        run.stdin.write(f"{header}00{body}\n".encode())
        reply = bytes.fromhex(run.stdout.readline().decode())
        assert reply[-2:] == b"\x90\x00"
        return reply[:-2]

    app = say("80260000", b"main")[-2:]
    key = hashlib.new("sm3", PIN[1].encode().ljust(16, b"\0")).hexdigest()[:32]
    block = b"\x08\x00" + say("80500000", le="0008") + b"\x80" + bytes(5)
    say("80180001", app + openssl("enc", "-sm4-ecb", "-nopad", "-K", key, data=block))
    say("80540000", app + say("80400000", app + b"rsa") + (2048).to_bytes(2, "big"))
    run.communicate(timeout=TIMEOUT)
    assert token("info", "t").endswith(b"  container: rsa\n    signing key: RSA\n")
    assert "only those of SM2" in token.fails(2, "sign", "t", "--container", "rsa", *PIN)


def test_apdu_takes_the_longest_command_and_a_script_from_windows(token):
    data = noise(65535)
    lines = ["80b40001", "80b6000000ffff" + data.hex(" ") + "0000"]
    expected = ["9000", hashlib.new("sm3", data).hexdigest() + "9000"]
    assert replies(token, *lines) == expected
    assert token("apdu", "t", data="\r\n".join(lines).encode("utf-16")).decode().split() == expected


def as_vpcd(connection):
    """Powers the card on, and checks its answer to reset and to a command."""
    with connection, connection.makefile("rb") as stream:
        connection.settimeout(TIMEOUT)
        for frame in ("01", "04", OPEN_MAIN):
            connection.sendall(bytes.fromhex(f"{len(frame) // 2:04x}{frame}"))
        atr, reply = (stream.read(int.from_bytes(stream.read(2), "big")) for _ in range(2))
    assert atr[:1] == b"\x3b" and b"SMTOKEN" in atr
    assert len(reply) == 12 and reply[-2:] == b"\x90\x00"


def test_serve_connects_to_vpcd_and_ends_when_it_hangs_up(token):
    with socket.socket() as vpcd:
        vpcd.bind(("127.0.0.1", 0))
        vpcd.settimeout(TIMEOUT)
        serve = ["serve", "t", "--port", vpcd.getsockname()[1]]
        assert "cannot reach vpcd" in token.fails(2, *serve)
        vpcd.listen()
        run = token.start(*serve)
        as_vpcd(vpcd.accept()[0])
        run.communicate(timeout=TIMEOUT)
    assert run.returncode == 0


def test_serve_listens_on_loopback_for_one_connection_after_another(token):
    run = token.start("serve", "t", "--listen", "--port", 0)
    try:
        port = int(re.search(rb"on 127\.0\.0\.1:(\d+)\n", run.stderr.readline())[1])
        for _ in range(2):
            as_vpcd(socket.create_connection(("127.0.0.1", port)))
    finally:
        run.terminate()
        run.communicate(timeout=TIMEOUT)
    assert run.returncode == -signal.SIGTERM
    token("info", "t")


@pytest.mark.parametrize("words, message", [
    ("info", "name the token"),
    ("info gone", "there is no token 'gone'"),
    (f"init {'n' * 65}", "1 to 64 bytes"),
    ("pubkey t --app other", "application 'other': there is no such application"),
    ("pubkey t --container other", "container 'other': there is no such container"),
    ("keygen t", "--container NAME is needed"),
    ("sign t", "no user PIN: give --pin TEXT or --pin-file FILE"),
    ("sign t --pin 123456 -i gone", "cannot read gone"),
    ("sign t --pin-file -", "cannot be read twice"),
])
def test_wrong_usage_costs_no_try(token, words, message):
    assert message in token.fails(2, *words.split())
    assert tries(token) == 3


def test_a_damaged_token_is_named_and_left_alone(token):
    path = Path(re.search("file: (.*)", token("info", "t").decode())[1])
    path.write_bytes(MESSAGE)
    assert "token 't': " in token.fails(2, "info", "t")
    assert "exists already" in token.fails(2, "init", "t")
    assert path.read_bytes() == MESSAGE


def test_a_build_without_the_token_has_no_such_command(build_dir):
    other = Program(build_dir / "tests/cli/smx_without_libcrypto")
    assert "unknown command 'token'" in other.fails(2, "token", "list")
