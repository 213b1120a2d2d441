"""Runs the examples in the docs. The tests of the command and the gateway run their own pages'."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def fenced(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.M | re.S)


C_EXAMPLES = {
    f"{page.name}-{number}": source
    for page in PAGES
    for number, source in enumerate(fenced(page, "c"), 1)
}


@pytest.fixture(autouse=True)
def own_tokens(monkeypatch, tmp_path):
    """Keeps the examples from the user's tokens and readers."""
    monkeypatch.setenv("SMX_TOKEN_DIR", str(tmp_path / "tokens"))
    monkeypatch.setenv("PCSCLITE_CSOCK_NAME", str(tmp_path / "no-pcscd"))
    monkeypatch.delenv("SMX_TOKEN_PASSPHRASE_FILE", raising=False)


@pytest.mark.parametrize("name", C_EXAMPLES)
def test_c_example_runs(name, build_program, prefix, tmp_path):
    program = build_program(C_EXAMPLES[name], tmp_path)
    if "<smx/skf.h>" in C_EXAMPLES[name]:
        subprocess.run([prefix / "bin/smx", "token", "init", "demo"], check=True)
    subprocess.run([program], check=True, cwd=tmp_path)


def test_readme_commands_run(prefix, tmp_path):
    """The first block builds and tests the project, which is how this test came to run."""
    setup, *examples = fenced(ROOT / "README.md", "sh")
    assert "scripts/test" in setup and examples
    (tmp_path / "README.md").write_text("a file to work on\n")
    path = f"{prefix / 'bin'}:{os.environ['PATH']}"
    for example in examples:
        subprocess.run(
            ["sh", "-ec", example.replace("scripts/run", "smx")],
            check=True, cwd=tmp_path, env=os.environ | {"PATH": path},
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
