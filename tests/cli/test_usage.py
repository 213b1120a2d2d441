"""Keys and hex, the terminal, wrong usage, and the commands that report on the library."""

import json
import re
import signal
import time
from pathlib import Path

import pytest
from harness import KEY, MIB
from terminal import Terminal

# GB/T 32907, A.1: the key is also the plaintext.
ECB = ["sm4", "encrypt", "--mode", "ecb", "--padding", "none", "-i", "block"]
EXPECTED = bytes.fromhex("681edf34d206965e86b3e94f536e4246")
RAW = bytes.fromhex(KEY)


@pytest.fixture(autouse=True)
def block(folder):
    Path("block").write_bytes(RAW)


@pytest.mark.parametrize("text", [
    KEY.upper(), KEY + "\n", f" 0X{KEY}\r\n", RAW.hex(":"), RAW.hex(" ", 4), RAW.hex("\n", 8),
    ", ".join(f"0x{byte:02x}" for byte in RAW)])
def test_hex_as_people_write_it(smx, text):
    assert smx(*ECB, "--key", text) == EXPECTED


@pytest.mark.parametrize("text, message", [
    (KEY[:-2], "--key has 15 bytes (30 hex digits), but needs 16 bytes (32 digits)"),
    (KEY[:-1], "odd number of hex digits, 31, but needs 16 bytes"),
    ("", "has 0 bytes"),
    (KEY[:9] + "O" + KEY[10:], "character 10 is neither"),
    (KEY[:8] + "0x" + KEY[8:], "character 10 is neither"),
    (f"{KEY[:2]}:{KEY[2]}:{KEY[3:]}", "half a byte at character 4"),
])
def test_wrong_hex_is_explained_without_showing_it(smx, text, message):
    report = smx.fails(2, *ECB, "--key", text)
    assert message in report and KEY[12:24] not in report


@pytest.mark.parametrize("contents", [
    RAW, KEY.encode(), *(f"{KEY}\r\n".encode(encoding) for encoding in (
        "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"))], ids=lambda contents: contents[:3].hex())
def test_key_files(smx, contents):
    Path("key").write_bytes(contents)
    assert smx(*ECB, "--key-file", "key") == EXPECTED
    assert smx(*ECB, "--key-file", "-", data=contents) == EXPECTED


@pytest.mark.parametrize("contents, message", [
    (KEY[:16].encode(), "has 8 bytes (16 hex digits), but needs 16"),
    (KEY[:14].encode() + b"\r\n", "has 7 bytes"),
    (RAW + b"\n", "has 17 bytes and is not plain hex"),
    (b"", "has 0 bytes"),
    (b"0" * 70000, "may have up to 65536 bytes"),
], ids=lambda value: str(len(value)))
def test_key_files_that_would_be_a_guess(smx, contents, message):
    Path("key").write_bytes(contents)
    assert message in smx.fails(2, *ECB, "--key-file", "key")


@pytest.mark.parametrize("words, message", [
    ("", "name a command: sm3"),
    ("sm4", "name a command: encrypt, decrypt; see 'smx sm4 --help'"),
    ("sm5", "unknown command 'sm5'"),
    (f"sm4 --key={KEY} encrypt", "a command must come before the options"),
    (f"sm4 encrypt --kye={KEY}", "unknown option --kye;"),
    ("sm3 -x", "unknown option -x"),
    ("sm3 --check=yes", "--check takes no value"),
    ("sm3 -o", "--output needs a value"),
    ("sm3 -i a -i b", "--input is given twice"),
    ("sm3 -i a b", "not both"),
    ("sm3 --quiet", "go with --check"),
    ("info now", "unexpected argument 'now'"),
    ("hmac", "no key"),
    ("hmac --key=", "needs at least 1 byte"),
    ("hmac --key 00 --key-file f", "give --key or --key-file, not both"),
    ("hmac --key-file gone", "cannot read gone: No such file"),
    ("hmac --key-file /dev/zero", "too long"),
    ("hmac --key-file -", "standard input cannot be read twice"),
    ("hmac --key-file /dev/stdin", "standard input cannot be read twice"),
    ("speed sm5", "no row matches 'sm5'"),
])
def test_wrong_usage(smx, words, message):
    report = smx.fails(2, *words.split(), data=KEY.encode())
    assert message in report and KEY not in report


def test_a_key_from_the_terminal_is_not_shown_and_is_confirmed(smx):
    terminal = Terminal(smx, *ECB)
    terminal.answer("Key in hex: ", KEY + "\n")
    terminal.answer("Once more: ", KEY + "\n")
    assert terminal.finish() == EXPECTED
    assert KEY.encode() not in terminal.screen


def test_a_slip_at_the_terminal_encrypts_nothing(smx):
    terminal = Terminal(smx, *ECB, "-o", "block")
    terminal.answer("Key in hex: ", KEY + "\n")
    terminal.answer("Once more: ", KEY[:-1] + "1\n")
    terminal.finish(2)
    assert b"differ" in terminal.screen and Path("block").read_bytes() == RAW


@pytest.mark.parametrize("key, status", [("\x03", -signal.SIGINT), ("\x04", 2)])
def test_leaving_a_prompt_restores_the_terminal(smx, key, status):
    terminal = Terminal(smx, "hmac", "block")
    terminal.answer("Key in hex: ", key)
    assert terminal.finish(status) == b""


def test_long_work_shows_progress_on_a_terminal_and_then_erases_it(smx):
    Path("large").write_bytes(bytes(4 * MIB))
    terminal = Terminal(smx, "sm4", "encrypt", "--key", KEY, "-i", "large")
    terminal.process.stdout.raw.read(100)
    terminal.process.stdout.raw.read(100)
    time.sleep(0.4)  # smx waits for room in the pipe
    terminal.finish()
    shown = re.fullmatch(rb"(\rencrypting: \d+ MB of 4 MB \(\d+%\), \d+ MB/s *\r)+(\r +\r)",
                         terminal.screen)
    assert shown and len(shown[2]) >= len(shown[1].rstrip()) + 1


def test_short_work_shows_nothing(smx):
    terminal = Terminal(smx, "sm3", "/dev/null")
    terminal.finish()
    assert terminal.screen == b""


def test_info_names_the_kernels_and_a_cap_that_was_not_met(smx):
    version = smx("--version").decode().split()[1]
    report = smx("info", env={"SMX_CPU": "portable"}).decode()
    assert f"version: {version}\nlevel: portable\n" in report
    assert "  sm3: portable\n" in report and "  sm4: portable\n" in report
    assert b"sse9 (SMX_CPU names no known level)" in smx("info", env={"SMX_CPU": "sse9"})


def test_selftest(smx):
    assert smx("selftest", env={"SMX_CPU": "portable"}) == b"self-test passed at level portable\n"
    assert smx("selftest").startswith(b"self-test passed")


def test_speed(smx):
    rows = json.loads(smx("speed", "--json", "sm4-ctr-1*", "sm3-64"))
    assert [(row["name"], row["unit"]) for row in rows] == [("sm4-ctr-16k", "B"), ("sm3-64", "B")]
    assert all(set(row) == {"name", "unit", "per_second"} and row["per_second"] > 0 for row in rows)
    assert re.search(rb"\nsm3-16k +\d+\.\d MB/s\n$", smx("speed", "sm3-16k"))
