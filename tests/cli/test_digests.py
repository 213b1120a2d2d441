"""smx sm3 and smx hmac."""

import os
from pathlib import Path

import pytest
from harness import CHUNK, KEY, Program, noise, openssl

ABC = "66c7f0f462eeedd9d1f2d46bdc10e4e24167c4875cf2f7a2297da02b8f4ba8e0"  # GB/T 32905, A.1
WRONG = "0" * 64
ODD_NAMES = [b"two words", b" leading", b"trailing ", b"*star", b"#hash", b"back\\slash",
             b"line\nfeed", b"carriage\rreturn", b"tab\t", b"a) = b", b"(x)", b"--check",
             "报告📄.txt".encode(), b"\xb1\xa8\xb8\xe6", b"x" * 255]


@pytest.fixture(autouse=True)
def files(folder):
    for name in ("a", "报告📄"):
        Path(name).write_bytes(b"abc")


def test_input_may_be_a_pipe_an_argument_or_an_option(smx):
    assert smx("sm3", data=b"abc").decode() == f"{ABC}  -\n"
    assert smx("sm3", "a", "-", data=b"abc").decode() == f"{ABC}  a\n{ABC}  -\n"
    assert smx("sm3", "--tag", "-i", "a", "-o", "list") == b""
    assert Path("list").read_text() == f"SM3 (a) = {ABC}\n"


@pytest.mark.parametrize("length", [0, 55, 56, CHUNK - 1, CHUNK, 2 * CHUNK + 1])
def test_agrees_with_openssl(smx, length):
    data = noise(length)
    assert smx("sm3", data=data)[:64] == openssl("dgst", "-sm3", "-r", data=data)[:64]
    key = noise(1 + length % 100).hex()
    expected = openssl("dgst", "-sm3", "-r", "-mac", "hmac", "-macopt", f"hexkey:{key}", data=data)
    assert smx("hmac", "--key", key, data=data)[:64] == expected[:64]


@pytest.mark.parametrize("form", [[], ["--tag"]])
def test_odd_names_are_written_as_sha256sum_does_and_read_back(smx, form):
    for name in ODD_NAMES:
        Path(os.fsdecode(name)).write_bytes(b"abc")
    listing = smx("sm3", *form, "--", *ODD_NAMES)
    sha256sum = Program("sha256sum")
    model = sha256sum(*form, "--", *ODD_NAMES).replace(b"SHA256", b"SM3")
    assert listing == model.replace(sha256sum("a")[:64], ABC.encode())
    assert smx("sm3", "--check", data=listing).count(b": OK\n") == len(ODD_NAMES)


@pytest.mark.parametrize("line", [
    "{digest}  {name}", "{digest} *{name}", "{digest} {name}", "{digest}\t{name}",
    "  {upper}  {name}", "SM3 ({name}) = {digest}", "sm3({name})= {upper} ",
    "# comment\n\n{digest}  {name}\n ", "\ufeff{digest}  {name}", "{digest}  {name} \t",
])
def test_forms_of_a_line(smx, line):
    listing = "\n".join(line.format(digest=ABC, upper=ABC.upper(), name=name)
                        for name in ("a", "报告📄"))
    assert smx("sm3", "-c", data=listing.encode()).decode() == "a: OK\n报告📄: OK\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings_across_many_reads(smx, encoding, mark, ending):
    # Lines of odd length bring a surrogate pair and a CRLF to the edge of a read sooner or later.
    listing = mark + f"{ABC}  报告📄{ending}" + f"#{'📄' * 3000}{ending}{ABC}  a{ending}" * 3
    report = smx("sm3", "-c", data=listing.encode(encoding))
    assert report.decode() == "报告📄: OK\n" + "a: OK\n" * 3


def test_reads_the_lists_of_openssl(smx):
    for form in ([], ["-r"]):
        assert smx("sm3", "-c", data=openssl("dgst", "-sm3", *form, "a")) == b"a: OK\n"


def test_a_mismatch_outranks_other_trouble_and_every_line_is_checked(smx):
    listing = f"{WRONG}  a\n{ABC}  gone\nnonsense\n{ABC}  a\n".encode()
    result = smx.run("sm3", "-c", data=listing, status=1)
    assert result.stdout == b"a: FAILED\ngone: FAILED open or read\na: OK\n"
    assert b"1 file did not match" in result.stderr
    assert smx("sm3", "-c", "--quiet", "--ignore-missing", data=listing, status=1) == b"a: FAILED\n"


@pytest.mark.parametrize("line, message", [
    (f"{ABC[:-1]}  a", ":2: the digest has 63 hex digits, but SM3 needs 64"),
    (f"SHA256 (a) = {ABC}", ":2: the algorithm is not SM3"),
    (ABC, ":2: expected"),
    (f"{ABC}  a\0b", ":2: expected"),
    (f"\\{ABC}  a\\", ":2: expected"),
    (f"{ABC}  {'x' * 40000}", ":2: the line is longer than 32768 bytes"),
    (f"{ABC}  没有", "cannot read '没有': No such file or directory\n"),
    (f"{ABC}  -", "standard input cannot be read twice"),
], ids=lambda value: value[-20:])
def test_a_line_that_checks_nothing_is_an_error(smx, line, message):
    result = smx.run("sm3", "-c", data=f"{ABC}  a\r\n{line}\r\n".encode(), status=2)
    assert result.stdout.startswith(b"a: OK\n")
    assert message in result.stderr.decode()


def test_a_name_that_ends_in_a_blank_is_not_taken_for_its_neighbour(smx):
    Path("a ").write_bytes(b"other")
    assert smx("sm3", "-c", data=f"{ABC}  a \n".encode(), status=1) == b"a : FAILED\n"


def test_a_list_in_a_code_page_is_recognised_as_one(smx):
    assert b"not UTF-8" in smx.run("sm3", "-c", data=f"{ABC}  报告\n".encode("gbk"), status=2).stderr


def test_a_list_that_checks_nothing_is_an_error(smx):
    assert "names no file" in smx.fails(2, "sm3", "-c", data=b"# nothing\n")
    assert "names no file that exists" in smx.fails(
        2, "sm3", "-c", "--ignore-missing", data=f"{ABC}  gone\n".encode())
    message = smx.fails(2, "sm3", "-c", data=b"prose\n" * 1000)
    assert "is not a list" in message and message.count("\n") < 25


def test_an_unreadable_file_does_not_stop_the_others_but_leaves_no_list(smx):
    result = smx.run("sm3", "gone\x1b", ".", "a", status=2)
    assert result.stdout.decode() == f"{ABC}  a\n"
    assert b"'gone\\x1b': No such file" in result.stderr and b"Is a directory" in result.stderr
    smx.fails(2, "sm3", "a", "gone", "-o", "list")
    assert not Path("list").exists()


def test_a_digest_never_replaces_its_file(smx):
    assert "will not replace" in smx.fails(2, "sm3", "-i", "a", "-o", "a")
    assert Path("a").read_bytes() == b"abc"


def test_hmac_lists_are_checked_under_the_key(smx):
    listing = smx("hmac", "--key", KEY, "--tag", "a")
    assert listing.startswith(b"HMAC-SM3 (a) = ")
    assert smx("hmac", "--key", KEY, "-c", data=listing) == b"a: OK\n"
    assert smx("hmac", "--key", KEY + "01", "-c", data=listing, status=1) == b"a: FAILED\n"
