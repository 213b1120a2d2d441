#!/usr/bin/env python3
"""Runs `openssl speed` with and without the provider, and `smx speed` for the engine itself.

Each figure is the best of several rounds.
"""

import argparse
import json
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

QUERY = "?provider=smx"


class Row(NamedTuple):
    name: str
    engine_row: str | None
    speed_arguments: str


ROWS = [
    Row("SM3", "sm3-16k", "-evp sm3"),
    Row("SM4-ECB", "sm4-ecb-16k", "-evp sm4-ecb"),
    Row("SM4-CBC encrypt", "sm4-cbc-encrypt-16k", "-evp sm4-cbc"),
    Row("SM4-CBC decrypt", "sm4-cbc-decrypt-16k", "-decrypt -evp sm4-cbc"),
    Row("SM4-CFB encrypt", None, "-evp sm4-cfb"),
    Row("SM4-CFB decrypt", None, "-decrypt -evp sm4-cfb"),
    Row("SM4-OFB", None, "-evp sm4-ofb"),
    Row("SM4-CTR", "sm4-ctr-16k", "-evp sm4-ctr"),
    Row("SM4-GCM", "sm4-gcm-16k", "-evp sm4-gcm"),
    Row("SM4-CCM", None, "-evp sm4-ccm"),
    Row("SM4-XTS", "sm4-xts-16k", "-evp sm4-xts"),
    Row("SM2 sign", "sm2-sign", "sm2"),
    Row("SM2 verify", "sm2-verify", "sm2"),
]


def engine_rate(build: Path, row: Row) -> float:
    if row.engine_row is None:
        return 0
    report = json.loads(subprocess.check_output([build / "smx", "speed", "--json", row.engine_row]))
    return next(float(each["per_second"]) for each in report if each["name"] == row.engine_row)


def speed_rate(row: Row, with_smx: bool) -> float:
    """0 if the default provider lacks the algorithm."""
    flags = ["-provider", "smx", "-provider", "default", "-propquery", QUERY] if with_smx else []
    command = ["openssl", "speed", *flags, "-mr", "-seconds", "1", "-bytes", "16384"]
    result = subprocess.run(
        command + row.speed_arguments.split(), capture_output=True, text=True, check=with_smx
    )
    lines = [line.split(":") for line in result.stdout.splitlines() if line.startswith("+F")]
    return float(lines[-1][-2 if row.name == "SM2 sign" else -1]) if lines else 0


def show(row: Row, rate: float) -> str:
    if rate == 0:
        return "none"
    return f"{rate:,.0f} op/s" if row.name.startswith("SM2") else f"{rate / 1e6:,.0f} MB/s"


def ratio(rate: float, base: float) -> str:
    return f"{rate / base:.2f}" if base else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build folder that holds smx and smx.so")
    parser.add_argument("patterns", nargs="*", help="parts of the names of the rows to measure")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_intermixed_args()
    build = options.build.resolve()
    os.environ.update(OPENSSL_MODULES=str(build / ".libs"), OPENSSL_CONF=os.devnull)

    print("| Algorithm | Default provider | smx | smx / default | smx / engine |")
    print("|---|--:|--:|--:|--:|")
    for row in ROWS:
        if not any(part.lower() in row.name.lower() for part in options.patterns or [""]):
            continue
        rounds = [
            (speed_rate(row, False), speed_rate(row, True), engine_rate(build, row))
            for _ in range(options.rounds)
        ]
        default, smx, engine = (max(rates[i] for rates in rounds) for i in range(3))
        cells = show(row, default), show(row, smx), ratio(smx, default), ratio(smx, engine)
        print("|", " | ".join([row.name, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
