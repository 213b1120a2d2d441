"""What a linker sees of the installed libraries."""

import platform
import re
import subprocess

import pytest

x86_only = pytest.mark.skipif(platform.machine() != "x86_64", reason="CET exists on x86 only")


def output(*command):
    return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL)


def symbols(*arguments):
    return {line.split()[0] for line in output("nm", "-P", *arguments).splitlines() if " " in line}


VERSIONS = {
    "smx": "SMX_0.1", "smx-card": "SMX_CARD_0.1", "smx-libcrypto": "SMX_0.1", "smx-skf": None,
}


@pytest.fixture(params=VERSIONS)
def module(request, need):
    need(request.param)
    return request.param


@pytest.fixture
def headers(prefix, module, module_of):
    return [path for path in prefix.glob("include/smx/*.h") if module_of(path.stem) == module]


@pytest.fixture
def declared_functions(headers):
    text = "".join(header.read_text() for header in headers)
    return set(re.findall(r"^SMX_API [^(;]*?(\w+)\(", text, re.M))


def test_shared_library_exports_its_headers_and_nothing_else(prefix, module, declared_functions):
    version = VERSIONS[module]
    exported = symbols("-D", "--defined-only", prefix / f"lib/lib{module}.so") - {version}
    assert exported == {f"{name}@@{version}" if version else name for name in declared_functions}


def test_static_library_keeps_to_its_prefix(prefix, module, declared_functions):
    defined = symbols("-g", "--defined-only", prefix / f"lib/lib{module}.a")
    assert declared_functions <= defined
    assert [name for name in defined - declared_functions if not name.startswith("smx_")] == []


def test_shared_library_has_all_it_needs(prefix, module):
    report = output("ldd", "-r", prefix / f"lib/lib{module}.so")
    assert "libc.so" in report and "undefined" not in report and "libsmx.so" not in report


def test_engine_cannot_print_exit_or_allocate(prefix):
    imported = {name.split("@")[0] for name in symbols("-D", "-u", prefix / "lib/libsmx.so")}
    allowed = re.compile(
        r"(__)?(mem(cpy|move|set|cmp)|bcmp|str(cmp|len))(_chk)?|__stack_chk_fail|secure_getenv"
        r"|getentropy|getrandom|getauxval|mmap(64)?|__errno_location"  # the system's entropy
    )
    assert "memcpy" in imported
    assert [name for name in imported if not allowed.fullmatch(name)] == []


def test_stack_is_not_executable(prefix, module):
    for path in f"lib/lib{module}.so", "bin/smx":
        assert re.search(r"GNU_STACK.* RW  ", output("readelf", "-lW", prefix / path))


@x86_only
def test_every_object_and_the_shared_library_have_cet_marks(prefix, module):
    members = output("readelf", "-n", prefix / f"lib/lib{module}.a").split("\nFile: ")[1:]
    assert members
    assert [text.split()[0] for text in members if "IBT, SHSTK" not in text] == []
    assert "IBT, SHSTK" in output("readelf", "-n", prefix / f"lib/lib{module}.so")


BESIDE_LIBCRYPTO = """
#include <openssl/evp.h>
#include <smx/smx.h>

int main(void)
{
    uint8_t ours[32], theirs[32];
    smx_sm3(ours, "abc", 3);
    return !EVP_Digest("abc", 3, theirs, NULL, EVP_sm3(), NULL) || !smx_equal(ours, theirs, 32) ||
           smx_self_test() != SMX_OK;
}
"""


@pytest.mark.parametrize("linkage", ["-Bstatic", "-Bdynamic"])
@pytest.mark.parametrize("order", ["before", "after"])
def test_links_beside_libcrypto(build_program, tmp_path, linkage, order):
    before = [f"-Wl,{linkage}"] + ["-lcrypto"] * (order == "before")
    after = ["-lcrypto"] * (order == "after") + ["-Wl,-Bdynamic"]
    subprocess.run([build_program(BESIDE_LIBCRYPTO, tmp_path, before, after)], check=True)


def test_cxx_links_every_function(module, headers, declared_functions, build_program, tmp_path):
    """The engine and SKF each have one header that declares everything."""
    names = {"smx": ["smx.h"], "smx-skf": ["skf.h"]}.get(module, [path.name for path in headers])
    source = "".join(f"#include <smx/{name}>\n" for name in names)
    table = ", ".join(f"(void *){name}" for name in declared_functions)
    source += f"void *all[] = {{{table}}};\nint main() {{ return !all[0]; }}\n"
    subprocess.run([build_program(source, tmp_path, compiler="g++ -x c++")], check=True)


CALLS_SKF = """
#include <smx/skf.h>

int main(void)
{
    return SKF_DisConnectDev(0) != SAR_INVALIDHANDLEERR;
}
"""


def test_skf_links_statically(prefix, build_program, tmp_path):
    before = [prefix / "lib/libsmx-skf.a", "-Wl,--as-needed"]
    program = build_program(CALLS_SKF, tmp_path, before, options=["--static"])
    assert "libsmx" not in output("readelf", "-d", program)
    subprocess.run([program], check=True)


def test_each_header_stands_alone_in_c99(prefix):
    headers = sorted(prefix.glob("include/smx/*.h"))
    assert headers
    flags = ["-std=c99", "-pedantic-errors", "-fsyntax-only", f"-I{prefix / 'include'}"]
    subprocess.run(["cc", *flags, "-x", "c", *headers], check=True)
