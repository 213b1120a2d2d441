import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    "kind, header",
    [("vector", "src/asm/lanes/sm4_constants.h"), ("circuit", "src/sm4/tower_maps.h")],
)
def test_header_is_what_the_generator_prints(source_dir, kind, header):
    generator = source_dir / "scripts/generate/sm4_constants.py"
    printed = subprocess.check_output([sys.executable, generator, kind], text=True)
    assert printed == (source_dir / header).read_text()
