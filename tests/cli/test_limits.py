"""Every file that is read whole has a limit. Up to it the work fits a memory cap, and past it the
refusal names the limit."""

import filecmp
import os
from pathlib import Path

import pytest
from harness import KEY, MIB, Program

pytestmark = pytest.mark.skipif("SMX_SANITIZED" in os.environ,
                                reason="a sanitizer cannot start under a memory cap")

TOKEN = "t --pin secret1"
DOMAIN = f"t --gp-key {KEY}"
LONGEST_MESSAGE = 64 * MIB
LIMITS = {
    "sm3 --check": 32768,
    "hmac --key-file": 65536,
    "sm4 encrypt --key-file": 65536,
    "sm2 pubkey --key": MIB,
    "sm2 keygen --passphrase-file": 65536,
    "sm2 sign --key sm2 --digest -i": 65536,
    "sm2 verify --key sm2 --signature": 65536,
    "sm2 encrypt --key sm2 -i": LONGEST_MESSAGE,
    "sm2 decrypt --key sm2 -i": 256 * MIB,
    "sm2 convert key -i": MIB,
    "sm2 convert key --unwrap-with sm2 -i": MIB,
    "sm2 convert signature -i": 65536,
    "sm2 convert ciphertext -i": 256 * MIB,
    "sm9 pubkey --key": MIB,
    "sm9 convert key -i": MIB,
    "sm9 verify --key signing --id a --signature": 65536,
    "sm9 encrypt --key master --id a -i": LONGEST_MESSAGE,
    "sm9 decrypt --key user --id a -i": 256 * MIB,
    "token pin verify t --pin-file": 65536,
    "token device-key t --device-key-file": 65536,
    f"token import {TOKEN} --container c --for encrypt -i": MIB,
    f"token cert import {TOKEN} -i": MIB,
    f"token decrypt {TOKEN} --for sign -i": 256 * MIB,
    "token apdu t -i": 393264,
    f"token gp load {DOMAIN} --load-file f000000001 -i": 16 * MIB - 1,
    f"token gp install {DOMAIN} --load-file f000000001 --module f000000002 --aid f000000003 "
    "--parameters-file": 65536,
}


def capped(smx, mebibytes):
    return Program("sh", "-c", f'ulimit -d {1024 * mebibytes} && exec "$@"', "sh", *smx.command)


def make_sparse(name, length):
    with open(name, "wb") as file:
        file.truncate(length)


@pytest.fixture
def keys(smx):
    smx("sm2", "keygen", "-o", "sm2")
    smx("sm9", "setup", "--for", "sign", "-o", "signing")
    smx("sm9", "setup", "--for", "encrypt", "-o", "master")
    smx("sm9", "extract", "--key", "master", "--id", "a", "-o", "user")
    yield
    for path in Path().glob("large*"):
        path.unlink()


@pytest.mark.parametrize("command", LIMITS)
def test_a_huge_file_is_refused_unread(smx, keys, has_token, command):
    if command.startswith("token"):
        if not has_token:
            pytest.skip("smx was built without the token")
        smx("token", "init", *DOMAIN.split(), "--app", "a", "--pin", "secret1", "--admin-pin",
            "secret2")
        smx("token", "keygen", *TOKEN.split(), "--container", "c")
    make_sparse("large", 10 * max(LIMITS.values()))
    assert f" {LIMITS[command]} bytes" in capped(smx, 64).fails(2, *command.split(), "large")


@pytest.mark.parametrize("encrypt, decrypt", [
    ("sm2 encrypt --key sm2", "sm2 decrypt --key sm2"),
    ("sm9 encrypt --key master --id a", "sm9 decrypt --key user --id a")], ids=["sm2", "sm9"])
def test_the_longest_message_fits_the_cap(smx, keys, encrypt, decrypt):
    make_sparse("large", LONGEST_MESSAGE)
    for command, source, target in ((encrypt, "large", "large.enc"),
                                    (decrypt, "large.enc", "large.dec")):
        with open(target, "wb") as output:
            capped(smx, 256)(*command.split(), "-i", source, stdout=output)
    assert filecmp.cmp("large", "large.dec", shallow=False)
    assert "memory" in capped(smx, 32).fails(2, *encrypt.split(), "-i", "large")
    make_sparse("large", LONGEST_MESSAGE + 1)
    assert "too long" in smx.fails(2, *encrypt.split(), "-i", "large")
