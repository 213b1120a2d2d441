import os
import shlex
import subprocess
from pathlib import Path

import pytest
from harness import Program

# smx keeps its memory until it exits, and the search for leaks would triple the time of each run.
# The second option lets faults.c be preloaded.
os.environ.setdefault("ASAN_OPTIONS", "detect_leaks=0:verify_asan_link_order=0")


@pytest.fixture(scope="session")
def smx(build_dir):
    return Program(build_dir / "smx")


@pytest.fixture(autouse=True)
def folder(smx, tmp_path, monkeypatch):
    """Each test runs in an empty folder of its own, which holds its tokens too."""
    monkeypatch.setenv("SMX_TOKEN_DIR", str(tmp_path / "tokens"))
    monkeypatch.delenv("SMX_TOKEN_PASSPHRASE_FILE", raising=False)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def faults(tmp_path_factory):
    """faults("fsync", ...) is an environment in which the calls named in faults.c fail."""
    library = tmp_path_factory.mktemp("faults") / "faults.so"
    source = Path(__file__).with_name("faults.c")
    compiler = shlex.split(os.environ.get("CC", "cc"))
    subprocess.run([*compiler, "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, source],
                   check=True)
    return lambda *names: {"LD_PRELOAD": str(library), "SMX_FAULTS": " ".join(names)}


def was_configured(build_dir, part):
    return f'S["{part}_TRUE"]=""'.encode() in (build_dir / "config.status").read_bytes()


@pytest.fixture(scope="session")
def libcrypto(build_dir):
    if not was_configured(build_dir, "LIBCRYPTO"):
        pytest.skip("smx was built without libcrypto")


@pytest.fixture(scope="session")
def has_token(build_dir):
    return was_configured(build_dir, "SKF")
