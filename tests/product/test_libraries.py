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


def declared_functions(prefix, header="smx.h"):
    """Those of a header and of all that it includes."""
    text = output("cc", "-E", "-P", f"-I{prefix / 'include'}", prefix / "include/smx" / header)
    return set(re.findall(r'visibility\("default"\)[^;]*?\b(smx_\w+)\(', text))


def test_shared_library_exports_its_headers_and_nothing_else(prefix):
    exported = symbols("-D", "--defined-only", prefix / "lib/libsmx.so") - {"SMX_0.1"}
    assert exported == {f"{name}@@SMX_0.1" for name in declared_functions(prefix)}


def test_static_library_keeps_to_its_prefix(prefix):
    defined = symbols("-g", "--defined-only", prefix / "lib/libsmx.a")
    assert "smx_sm3" in defined
    assert [name for name in defined if not name.startswith("smx_")] == []


def test_engine_cannot_print_exit_or_allocate(prefix):
    imported = {name.split("@")[0] for name in symbols("-D", "-u", prefix / "lib/libsmx.so")}
    allowed = re.compile(
        r"(__)?(mem(cpy|move|set|cmp)|bcmp|str(cmp|len))(_chk)?|__stack_chk_fail|secure_getenv"
        r"|getentropy|getrandom|getauxval|mmap(64)?|__errno_location"  # the system's entropy
    )
    assert "memcpy" in imported
    assert [name for name in imported if not allowed.fullmatch(name)] == []


@pytest.mark.parametrize("path", ["lib/libsmx.so", "bin/smx"])
def test_stack_is_not_executable(prefix, path):
    assert re.search(r"GNU_STACK.* RW  ", output("readelf", "-lW", prefix / path))


@x86_only
def test_every_object_and_the_shared_library_have_cet_marks(prefix):
    members = output("readelf", "-n", prefix / "lib/libsmx.a").split("\nFile: ")[1:]
    assert members
    assert [text.split()[0] for text in members if "IBT, SHSTK" not in text] == []
    assert "IBT, SHSTK" in output("readelf", "-n", prefix / "lib/libsmx.so")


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


def test_one_header_declares_everything_for_cxx_too(prefix, build_program, tmp_path):
    table = ", ".join(f"(void *){name}" for name in declared_functions(prefix))
    source = f"#include <smx/smx.h>\nvoid *all[] = {{{table}}};\nint main() {{ return !all[0]; }}\n"
    subprocess.run([build_program(source, tmp_path, compiler="g++ -x c++")], check=True)


def test_each_header_stands_alone_in_c99(prefix):
    headers = sorted(prefix.glob("include/smx/*.h"))
    assert headers
    flags = ["-std=c99", "-pedantic-errors", "-fsyntax-only", f"-I{prefix / 'include'}"]
    subprocess.run(["cc", *flags, "-x", "c", *headers], check=True)
