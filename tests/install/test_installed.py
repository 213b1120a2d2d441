"""An installed smx, as its users meet it. `make installcheck` runs this and names the folders."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
BINDIR, LIBDIR, DATADIR = (Path(os.environ[f"SMX_{name}DIR"]) for name in ("BIN", "LIB", "DATA"))
SMX = BINDIR / "smx"
ABC_DIGEST = "66c7f0f462eeedd9d1f2d46bdc10e4e24167c4875cf2f7a2297da02b8f4ba8e0"
COMPILERS = {"c": os.environ["CC"], "c++": os.environ["CXX"]}
PARTS = ["card", "libcrypto", "skf"]


@pytest.fixture(autouse=True)
def surroundings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "MAKEFLAGS", "MFLAGS", "MAKELEVEL":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PKG_CONFIG_PATH", str(LIBDIR / "pkgconfig"))
    monkeypatch.setenv("PKG_CONFIG_SYSROOT_DIR", os.environ["SMX_DESTDIR"])
    monkeypatch.setenv("OPENSSL_CONF", os.devnull)


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def need(path):
    if not path.exists():
        pytest.skip(f"configure left out {path.name}")
    return path


def expect_working(program, static):
    assert ("libsmx" not in run("readelf", "-d", program)) == static
    assert run(program, env=os.environ | {"LD_LIBRARY_PATH": str(LIBDIR)}) == ABC_DIGEST


def build(language, *flags):
    compiler = [*shlex.split(COMPILERS[language]), "-Wall", "-Wextra", "-Werror"]
    run(*compiler, "-x", language, HERE / "program.c", "-o", "program", *flags)
    return "./program"


def flags_for(modules, static):
    need(LIBDIR / f"lib{modules[0]}.{'a' if static else 'so'}")
    options = ["--cflags", "--libs"] + ["--static"] * static
    return shlex.split(run("pkg-config", *options, *modules))


each_linkage = pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])


@each_linkage
@pytest.mark.parametrize("language", COMPILERS)
def test_pkg_config(language, static):
    flags = flags_for(["smx"], static) + ["-static"] * static
    expect_working(build(language, *flags), static)


@each_linkage
@pytest.mark.parametrize("part", PARTS)
def test_pkg_config_for_the_token(part, static):
    flags = flags_for([f"smx-{part}", "smx"], static)
    if static:  # only smx's own, since pcsclite has no static library
        flags = [re.sub(r"^-l(smx.*)", r"-l:lib\1.a", flag) for flag in flags]
    expect_working(build("c", f"-DWITH_{part.upper()}", *flags), static)


@each_linkage
@pytest.mark.parametrize("order", [1, -1], ids=["smx-first", "libcrypto-first"])
def test_beside_libcrypto(order, static):
    first, second = [flags_for(["smx"], static), ["-lcrypto"]][::order]
    flags = ["-DWITH_OPENSSL", *["-Wl,-Bstatic"] * static, *first, *second, "-Wl,-Bdynamic"]
    expect_working(build("c", *flags), static)


@each_linkage
def test_cmake(static):
    need(LIBDIR / f"libsmx.{'a' if static else 'so'}")
    parts = [part for part in PARTS if (LIBDIR / f"pkgconfig/smx-{part}.pc").exists()]
    options = [f"-DPARTS={';'.join(parts)}", f"-DSMX_USE_STATIC_LIBS={static}"]
    run("cmake", HERE, f"-DCMAKE_PREFIX_PATH={LIBDIR / 'cmake'}", *options)
    run("cmake", "--build", ".")
    for program in "./in_c", "./in_cxx":
        expect_working(program, static)


@pytest.mark.parametrize("demand", ["99", "COMPONENTS absent"])
def test_cmake_refuses_what_is_not_there(demand):
    lines = "cmake_minimum_required(VERSION 3.13)", "project(p NONE)", f"find_package(smx {demand})"
    Path("CMakeLists.txt").write_text("\n".join([*lines, 'message(STATUS "[${smx_FOUND}]")']))
    result = subprocess.run(
        ["cmake", ".", f"-Dsmx_DIR={LIBDIR / 'cmake/smx'}"], capture_output=True, text=True
    )
    assert "[0]" in result.stdout and re.search("version: [0-9]|no library for", result.stderr)


def test_command_encrypts_a_file():
    key, iv, text = "0123456789abcdef" * 2, "00" * 16, "attack at dawn\n" * 100
    Path("plain").write_text(text)
    options = "--mode", "cbc", "--key", key, "--iv", iv
    run(need(SMX), "sm4", "encrypt", *options, "-i", "plain", "-o", "sealed")
    assert run("openssl", "enc", "-d", "-sm4-cbc", "-K", key, "-iv", iv, "-in", "sealed") == text
    assert run(SMX, "sm4", "decrypt", *options, "-i", "sealed") == text
    assert (DATADIR / "man/man1/smx.1").exists()


def test_provider_loads_from_under_the_prefix():
    folder = need(LIBDIR / "ossl-modules/smx.so").parent
    line = run("openssl", "dgst", "-provider-path", folder, "-provider", "smx", "-sm3", input="abc")
    assert line.split() == ["SM3(stdin)=", ABC_DIGEST]


def complete(*words):
    """What bash offers for the last word; FILES if it is left to name files."""
    script = """
        source "$1"; shift
        compopt() { echo FILES; }
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _smx "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        echo "${COMPREPLY[@]}"
    """
    completion = DATADIR / "bash-completion/completions/smx"
    return run("bash", "-c", script, "bash", completion, need(SMX), *words).split()


def check_completion(*path):
    """Returns how many commands it went through."""
    text = run(SMX, *path, "--help")
    if listed := re.search(r"^Commands.*?\n(.*?)\n\n", text, re.M | re.S):
        names = [line.split()[0] for line in listed[1].splitlines()]
        assert complete(*path, "") == names
        return sum(check_completion(*path, name) for name in names)
    section = text.split("\nOptions:")[1].split("\n\n")[0]
    options = re.findall(r"^  (?:-\w,|   ) (--\S+)", section, re.M)
    assert complete(*path, "-") == options and "--help" in options
    return 1


def test_completion_offers_every_command_and_option():
    need(SMX)
    assert check_completion() > 20


@pytest.mark.parametrize(
    "line, offered",
    [
        ("sm4|e", ["encrypt"]),
        ("--v", ["--version"]),
        ("sm4|encrypt|--mode|cbc|--key-", ["--key-file"]),
        ("sm4|encrypt|-i|", ["FILES"]),
        ("sm4|encrypt|--key-file|=|k", ["FILES"]),
        ("sm2|sign|--passphrase-file|", ["FILES"]),
        ("sm4|encrypt|--key|", []),
        ("sm4|encrypt|", []),
        ("sm3|--check|", ["FILES"]),
        ("$(touch marker)|sm4", ["sm4"]),
    ],
)
def test_completion_knows_values_from_names(line, offered):
    assert complete(*line.split("|")) == offered
    assert not Path("marker").exists()
