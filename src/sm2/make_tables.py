#!/usr/bin/env python3
"""Writes the tables of multiples of the SM2 base point into the folder named by the argument."""

import sys
from pathlib import Path

Point = tuple[int, int]

P = 2**256 - 2**224 - 2**96 + 2**64 - 1
G = (
    0x32C4AE2C1F1981195F9904466A39C9948FE30BBFF2660BE1715A4589334C74C7,
    0xBC3736A2F4F6779C59BDCEE36B692153D0A9877CC62A474002DF32E52139F0A0,
)

# Bits in a window and rows, as in src/asm/sm2_kernel.h.
TABLES = {"base_table.inc": (6, 43), "base_table_small.inc": (4, 4)}


def add(a: Point, b: Point) -> Point:
    rise, run = (3 * a[0] ** 2 - 3, 2 * a[1]) if a == b else (b[1] - a[1], b[0] - a[0])
    slope = rise * pow(run, -1, P)
    x = (slope**2 - a[0] - b[0]) % P
    return x, (slope * (a[0] - x) - a[1]) % P


def entry(point: Point) -> str:
    digits = "".join(f"{coordinate * 2**256 % P:064x}" for coordinate in point)
    return "POINT(" + ",".join(digits[at:][:16] for at in range(0, 128, 16)) + ")"


def table(window: int, rows: int) -> str:
    lines = ["/* Written by make_tables.py: x and y in Montgomery form. */"]
    windows = -(-256 // window)
    base = G
    for _ in range(rows):
        multiples, step = [base], add(base, base)
        while len(multiples) < 2 ** (window - 1):
            multiples.append(add(multiples[-1], step))
        lines += ["{", *map(entry, multiples), "},"]
        for _ in range(window * (windows // rows)):
            base = add(base, base)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: make_tables.py FOLDER")
    for name, shape in TABLES.items():
        (Path(sys.argv[1]) / name).write_text(table(*shape), encoding="ascii")
