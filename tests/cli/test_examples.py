"""Every example in the help, the manual page and the docs runs, and they agree on the options."""

import os
import re
import textwrap
from pathlib import Path

import pytest
from harness import Program


@pytest.fixture(scope="module")
def help_pages(smx):
    pages, paths = {}, [()]
    for path in paths:
        pages[path] = page = smx(*path, "--help").decode()
        listing = re.search(r"^Commands.*:\n((?:  .*\n)+)", page, re.M)
        if listing:
            paths += [(*path, line.split()[0]) for line in listing[1].splitlines()]
    assert ("sm4", "decrypt") in pages
    return pages


@pytest.fixture(scope="module")
def manual(source_dir, has_token):
    pages = {}
    for page in source_dir.glob("src/cli/*.1" if has_token else "src/cli/smx.1"):
        text = page.read_text().replace("\\-", "-").replace("\\e", "\\")
        if not has_token:
            text = re.sub(r"\.SH TOKENS\n.*?(?=\.SH)", "", text, flags=re.S)
        pages[page.stem] = text
    return pages


def run_script(smx, script, name):
    assert "smx " in script
    folder = Path(name)
    folder.mkdir()
    (folder / "report.txt").write_text("All is well.\n")
    path = f"{Path(smx.command[0]).parent}{os.pathsep}{os.environ['PATH']}"
    Program("bash", "-euxo", "pipefail", "-c")(
        script, cwd=folder, env={"PATH": path, "SMX_TOKEN_DIR": str(folder.resolve() / "tokens")})


def test_examples_in_the_help(smx, help_pages):
    for path, page in help_pages.items():
        example = textwrap.dedent(page.split("\nExample:\n")[1])
        assert " ".join(["smx", *path]) in example
        # That example would connect to the machine's own vpcd; test_token.py has a mock.
        if path != ("token", "serve"):
            run_script(smx, example, "-".join(["smx", *path]))


def test_help_fits_a_terminal_and_has_other_spellings(smx, help_pages):
    for page in help_pages.values():
        assert [line for line in page.splitlines() if len(line) > 80] == []
    for words in (["help", "sm4", "encrypt"], ["sm4", "encrypt", "-h"]):
        assert smx(*words).decode() == help_pages["sm4", "encrypt"]


def test_examples_in_the_manual(smx, manual):
    for name, page in manual.items():
        run_script(smx, "".join(re.findall(r"^\.EX\n(.*?)^\.EE", page, re.M | re.S)), name)


def test_the_manual_has_exactly_the_options_and_commands_of_the_help(help_pages, manual):
    def options(text):
        return set(re.findall(r"--[a-z][a-z-]+", text))

    text = "".join(manual.values())
    assert options(text) == options("".join(help_pages.values()))
    words = set(re.findall(r"\w[\w-]*", re.sub(r"\\f.", " ", text)))
    assert [path for path in help_pages if not set(path) <= words] == []


def test_the_manual_is_well_formed(source_dir):
    for page in source_dir.glob("src/cli/*.1"):
        result = Program("groff", "-man", "-ww", "-Tutf8").run(page)
        assert result.stderr == b"" and f"{page.stem.upper()}(1)".encode() in result.stdout


TOKEN_PAGES = ["token.md", "security-domains.md", "gba.md"]


@pytest.mark.parametrize("page", ["command.md", "interoperability.md", *TOKEN_PAGES])
def test_examples_in_the_docs(smx, source_dir, libcrypto, has_token, page):
    if page in TOKEN_PAGES and not has_token:
        pytest.skip("smx was built without the token")
    text = (source_dir / "docs" / page).read_text()
    run_script(smx, "".join(re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S)), "docs")
