"""The default binary on emulated CPUs that lack the newer instructions."""

import os
import platform
import random
import shutil
import subprocess

import pytest

pytestmark = pytest.mark.skipif(
    platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"),
    reason="needs an x86-64 build and qemu-x86_64",
)

LEVELS = {
    "qemu64": "portable",
    "Nehalem": "portable",
    "Westmere": "aesni",
    "Haswell": "avx2",
    "Haswell,-xsave": "aesni",  # the CPU has AVX2, but the OS would not save its registers
}
KEY = "0123456789abcdeffedcba9876543210"
DATA = random.Random(1).randbytes(20_001)


def run(build_dir, cpu, *arguments, cap="", data=b""):
    emulator = ["qemu-x86_64", "-cpu", cpu] if cpu else []
    return subprocess.run(
        [*emulator, build_dir / "smx", *arguments],
        input=data, capture_output=True, env=os.environ | {"SMX_CPU": cap},
    )


@pytest.mark.parametrize("cpu, level", LEVELS.items())
def test_picks_the_level_and_passes_its_self_test(build_dir, cpu, level):
    assert f"level: {level}" in run(build_dir, cpu, "info").stdout.decode()
    assert run(build_dir, cpu, "selftest").returncode == 0


@pytest.mark.parametrize("cpu", LEVELS)
@pytest.mark.parametrize(
    "command", ["sm3", f"sm4 encrypt --key {KEY} --iv {KEY}",
                f"sm4 encrypt --mode cbc --key {KEY} --iv {KEY}"],
    ids=["sm3", "gcm", "cbc"],
)
def test_gives_the_bytes_that_this_cpu_gives(build_dir, cpu, command):
    emulated, native = (run(build_dir, on, *command.split(), data=DATA) for on in (cpu, None))
    assert emulated.returncode == 0 and emulated.stdout
    assert emulated.stdout == native.stdout


def test_a_cap_cannot_turn_on_what_the_cpu_lacks(build_dir):
    info = run(build_dir, "Westmere", "info", cap="avx512")
    assert b"level: aesni" in info.stdout
    assert b"lacks" in info.stdout + info.stderr
    assert run(build_dir, "Westmere", "selftest", cap="avx512").returncode == 0
