"""Includes point down the layers of docs/architecture.md."""

import re
from pathlib import Path

SRC = Path(__file__).resolve().parents[2] / "src"

# From the bottom up. The folders of one line may not include each other, unless joined by +.
LAYERS = """
    base editor_text
    bignum
    asm
    sm3 sm4
    random
    sm2 sm9
    burst vpn codec
    selftest
    token/apdu token/framing token/store
    token/card+token/backup token/client
    token/applets token/cardapi
    token/gp
    token/gba
    token/host
    token/transport
    token/skf
    workloads provider token/java
    cli
"""
PLACES = {
    folder: (height, unit)
    for height, line in enumerate(LAYERS.splitlines())
    for unit in line.split()
    for folder in unit.split("+")
}


def folder_of(path):
    return re.match(r"token/[^/]+|[^/]+", path).group()


def points_down(source, header):
    own, other = PLACES[folder_of(source)], PLACES[folder_of(header)]
    return own == other or own[0] > other[0]


def test_the_rule_refuses_what_points_up_or_sideways():
    assert points_down("sm2/keys.c", "sm3/sm3.h") and points_down("sm2/keys.c", "sm2/curve.h")
    assert not points_down("sm3/hash.c", "sm2/sm2.h") and not points_down("sm2/keys.c", "sm9/sm9.h")


def test_includes_point_down():
    includes = [
        (str(source.relative_to(SRC)), header)
        for source in SRC.rglob("*.[ch]")
        for header in re.findall(r'^#include "(\w+/[^"]+)"', source.read_text(), re.M)
    ]
    assert len(includes) > 100
    assert [include for include in includes if not points_down(*include)] == []
