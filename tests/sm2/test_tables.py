"""The tables in the tree are what their generator writes."""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "src" / "sm2"


def test_the_generator_writes_the_tables_in_the_tree(tmp_path):
    subprocess.run([sys.executable, FOLDER / "make_tables.py", tmp_path], check=True)
    written = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert sorted(written) == ["base_table.inc", "base_table_small.inc"]
    for name, text in written.items():
        assert text == (FOLDER / name).read_text(), name
