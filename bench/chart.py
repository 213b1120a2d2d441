#!/usr/bin/python3
"""Draws the output of `smx-bench --sizes`, from one run or several: chart.py OUT.svg < output."""

import csv
import sys

from matplotlib import rcParams
from matplotlib.figure import Figure

HEADER = "suite,level,bytes,smx,libgcrypt"
Row = dict[str, str]


def read_rows() -> list[Row]:
    lines = [line for line in sys.stdin if line.count(",") == 4 and line.strip() != HEADER]
    return list(csv.DictReader(lines, HEADER.split(",")))


def distinct(rows: list[Row], column: str) -> list[str]:
    return list(dict.fromkeys(row[column] for row in rows))


def curve(rows: list[Row], level: str, column: str) -> tuple[list[int], list[float]]:
    points = [row for row in rows if row["level"] == level]
    return [int(row["bytes"]) for row in points], [float(row[column]) * 8e-9 for row in points]


def draw(rows: list[Row]) -> Figure:
    suites, levels = distinct(rows, "suite"), distinct(rows, "level")
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for suite, axes in zip(suites, figure.subplots(1, len(suites), squeeze=False)[0]):
        own = [row for row in rows if row["suite"] == suite]
        for level in levels:
            axes.plot(*curve(own, level, "smx"), marker=".", label=f"smx, {level}")
        axes.plot(*curve(own, levels[0], "libgcrypt"), marker=".", color="gray", label="libgcrypt")
        axes.set(title=suite, xlabel="packet size (bytes)", ylabel="Gbit/s on one core")
        axes.set_ylim(bottom=0)
        axes.grid(alpha=0.3)
        axes.legend()
    return figure


def main() -> None:
    rows = read_rows() if len(sys.argv) == 2 else []
    if not rows:
        sys.exit(__doc__)
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "smx"})
    draw(rows).savefig(sys.argv[1], metadata={"Date": None})


if __name__ == "__main__":
    main()
