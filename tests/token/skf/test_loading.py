"""Loads the built library at run time and resolves its names, as middleware does."""

import ctypes
import re
import subprocess
import sys

import pytest

SAR_INVALIDHANDLEERR = 0x0A000005


@pytest.fixture(scope="module")
def library(build_dir):
    if re.search(r"^dlname=''$", (build_dir / "libsmx-skf.la").read_text(), re.M):
        pytest.skip("this build makes no shared libraries")
    return build_dir / ".libs/libsmx-skf.so"


@pytest.fixture(scope="module")
def prototypes(source_dir):
    header = (source_dir / "include/smx/skf.h").read_text()
    return dict(re.findall(r"DEVAPI (\w+)\(\s*(\w+)", header))


@pytest.fixture(scope="module")
def handle_takers(prototypes):
    kinds = {"HANDLE", "DEVHANDLE", "HAPPLICATION", "HCONTAINER"}
    return {name for name, first in prototypes.items() if first in kinds}


def test_every_name_resolves(library, prototypes):
    standard, extensions, own, aliases = 78, 16, 26, 5
    assert len(prototypes) == standard + extensions + own + aliases
    loaded = ctypes.CDLL(library)
    assert [name for name in prototypes if not hasattr(loaded, name)] == []
    assert loaded.SKF_CloseHandle(None) == SAR_INVALIDHANDLEERR


def test_the_sweeps_cover_every_function_that_takes_a_handle(source_dir, handle_takers):
    table = (source_dir / "tests/token/skf/every_function.inc").read_text()
    assert set(re.findall(r"^FUNCTION\(\w+, (\w+)", table, re.M)) == handle_takers


LIST_DEVICES = """
import _ctypes, ctypes, sys
for _ in range(2):
    skf, size = ctypes.CDLL(sys.argv[1]), ctypes.c_uint32()
    assert skf.SKF_EnumDev(1, None, ctypes.byref(size)) == 0 and size.value == 1
    _ctypes.dlclose(skf._handle)
"""


def test_loads_twice_and_stays_silent_without_tokens_or_pcscd(library, tmp_path):
    env = {"SMX_TOKEN_DIR": tmp_path / "none", "PCSCLITE_CSOCK_NAME": tmp_path / "no-pcscd"}
    command = [sys.executable, "-c", LIST_DEVICES, library]
    assert subprocess.check_output(command, env=env, stderr=subprocess.STDOUT) == b""


@pytest.mark.parametrize("compiler", ["cc -std=c99 -x c", "cc -std=c11 -x c", "c++ -x c++"])
@pytest.mark.parametrize(
    "mistake", [None, ("uint32_t UINT32, ULONG", "unsigned long ULONG; typedef uint32_t UINT32"),
                ("pack(push, 1)", "pack(push, 4)")],
    ids=["as shipped", "long", "unpacked"],
)
def test_a_wrong_layout_does_not_compile(source_dir, compiler, mistake):
    header = (source_dir / "include/smx/skf_types.h").read_text()
    if mistake and "long" in mistake[1] and ctypes.sizeof(ctypes.c_long) == 4:
        pytest.skip("long has 32 bits here")
    result = subprocess.run(
        [*compiler.split(), "-fsyntax-only", "-"],
        input=header.replace(*mistake) if mistake else header, text=True, capture_output=True,
    )
    assert bool(re.search("size.of.DEVINFO", result.stderr)) == bool(mistake)
    assert (result.returncode != 0) == bool(mistake)
