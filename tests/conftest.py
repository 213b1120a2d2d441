"""Fixtures for every Python test, and the closing line that the scripts add up."""

import os
from pathlib import Path

import pytest

# No test may reach the machine's own pcscd, and through it somebody's card.
os.environ["PCSCLITE_CSOCK_NAME"] = str(Path(__file__).resolve().parent / "no-pcscd")


@pytest.fixture(scope="session")
def source_dir():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def build_dir(source_dir):
    return Path(os.environ.get("SMX_BUILD_DIR", source_dir / "build" / "test"))


def pytest_unconfigure(config):
    stats = config.pluginmanager.get_plugin("terminalreporter").stats
    passed, failed, errors, skipped = (
        len(stats.get(outcome, [])) for outcome in ("passed", "failed", "error", "skipped")
    )
    print(f"{passed} passed, {failed + errors} failed, {skipped} skipped")
