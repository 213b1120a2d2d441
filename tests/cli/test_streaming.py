"""Memory stays small however long the input is."""

import os
import subprocess
from pathlib import Path

import gcrypt
import pytest
from harness import KEY, MIB, XTS_KEY, Program

pytestmark = pytest.mark.skipif("SMX_SANITIZED" in os.environ,
                                reason="a sanitizer's own memory hides that of smx")


def run_measured(smx, *words, before="", after=""):
    """Runs smx inside a shell pipeline, and asserts that it stayed under 16 MiB."""
    script = f'set -o pipefail; {before} /usr/bin/time -f %M -o peak "$@" {after}'
    output = Program("bash", "-c", script, "bash", *smx.command)(*words)
    assert int(Path("peak").read_text()) < 16 * 1024
    return output


def test_over_4_gib_in_under_16_mib(smx):
    if any(f"level: {level}".encode() in smx("info") for level in ("portable", "aesni")):
        pytest.skip("4 GiB takes too long without AVX2")
    blocks = 2**28 + 1
    last = run_measured(smx, "sm4", "encrypt", "--mode", "ctr", "--key", KEY, "--iv", "00" * 16,
                        before="dd if=/dev/zero bs=128K iflag=count_bytes status=none "
                               f"count={16 * blocks} |",
                        after=f"| dd bs=128K iflag=skip_bytes,fullblock skip={16 * blocks - 16}")
    assert last == gcrypt.encrypt("ecb", KEY, b"", (blocks - 1).to_bytes(16, "big"))


@pytest.fixture
def large():
    with open("large", "wb") as file:
        file.truncate(17 * MIB)
    yield
    for path in Path().iterdir():
        path.unlink()


@pytest.mark.parametrize("options", [
    ["--key", KEY], ["--key", KEY, "--mode", "ccm"],
    ["--key", XTS_KEY, "--mode", "xts-gb", "--sector-size", 16 * MIB]], ids=["gcm", "ccm", "xts"])
def test_modes_that_need_the_whole_message_hold_none_of_it(smx, large, options):
    run_measured(smx, "sm4", "encrypt", *options, before="cat large |", after="> sealed")
    run_measured(smx, "sm4", "decrypt", *options, "-i", "sealed", after="| cmp - large")
    run_measured(smx, "sm4", "decrypt", *options, before="cat sealed |", after="| cmp - large")


def test_hashing_holds_none_of_it(smx, large):
    expected = subprocess.check_output(["openssl", "dgst", "-sm3", "-r", "large"])
    assert run_measured(smx, "sm3", "large")[:64] == expected[:64]
