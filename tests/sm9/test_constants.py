import re
import subprocess
import sys


def test_the_constants_are_what_the_generator_prints(source_dir):
    generator = source_dir / "scripts/generate/sm9_constants.py"
    printed = subprocess.check_output([sys.executable, generator], text=True)
    formatted = (source_dir / "src/sm9/constants.c").read_text()
    assert re.sub(r"\s", "", printed) == re.sub(r"\s", "", formatted)
