import os
import re
import shlex
import subprocess

import pytest


@pytest.fixture(scope="session")
def prefix(build_dir, tmp_path_factory):
    """An installed copy of the product."""
    root = tmp_path_factory.mktemp("installed")
    # The parent make's job server is not ours to use.
    env = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    subprocess.run(
        ["make", "-s", "-C", build_dir, "install", f"DESTDIR={root}"],
        check=True, capture_output=True, env=env,
    )
    (pc_file,) = root.rglob("smx.pc")
    return pc_file.parents[2]


@pytest.fixture(scope="session")
def module_of():
    """The library, by its name for pkg-config, that a header belongs to."""
    card = ("card", "card_algorithms", "store", "flash_store", "framing",
            "applet", "gp", "gm", "gba", "gba_network", "usim")
    modules = dict.fromkeys(card, "smx-card") | dict.fromkeys(("skf", "skf_types"), "smx-skf")
    modules["libcrypto"] = "smx-libcrypto"
    return lambda header: modules.get(header, "smx")


@pytest.fixture(scope="session")
def need(prefix):
    def skip_without(module):
        if not (prefix / f"lib/pkgconfig/{module}.pc").exists():
            pytest.skip(f"configure left out lib{module}")

    return skip_without


@pytest.fixture(scope="session")
def build_program(prefix, module_of, need):
    """Compiles C source against the installed library, as pkg-config says to."""

    def build(source, folder, before=(), after=(), options=(), compiler=os.environ.get("CC", "cc")):
        headers = re.findall(r"#include <smx/(\w+)\.h>", source)
        modules = {module_of(header) for header in headers}
        for module in modules:
            need(module)
        flags = subprocess.check_output(
            ["pkg-config", f"--define-variable=prefix={prefix}", "--cflags", "--libs",
             *options, *sorted(modules)],
            text=True, env=os.environ | {"PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")},
        )
        (folder / "program.c").write_text(source)
        subprocess.run(
            [*shlex.split(compiler), "-Wall", "-Wextra", "-Werror", "program.c", "-o", "program",
             *before, *shlex.split(flags), *after, f"-Wl,-rpath,{prefix / 'lib'}"],
            check=True, cwd=folder,
        )
        return folder / "program"

    return build
