#!/usr/bin/env python3
"""Compares the provider with OpenSSL's default provider and with the engine itself.

Each figure is the best of several rounds. `openssl speed` gives those it can; this script times
the other SM2 operations itself, through the same libcrypto.
"""

import argparse
import ctypes
import json
import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

QUERY = "?provider=smx"


class Row(NamedTuple):
    name: str
    engine_row: str | None
    speed_arguments: str | None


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
    Row("SM2 keygen", "sm2-keygen", None),
    Row("SM2 encrypt", "sm2-encrypt", None),
    Row("SM2 decrypt", "sm2-decrypt", None),
]


def engine_rate(build: Path, row: Row) -> float:
    if row.engine_row is None:
        return 0
    report = json.loads(subprocess.check_output([build / "smx", "speed", "--json", row.engine_row]))
    return next(float(each["per_second"]) for each in report if each["name"] == row.engine_row)


def speed_rate(row: Row, arguments: str, with_smx: bool) -> float:
    """0 if the default provider lacks the algorithm."""
    flags = ["-provider", "smx", "-provider", "default", "-propquery", QUERY] if with_smx else []
    command = ["openssl", "speed", *flags, "-mr", "-seconds", "1", "-bytes", "16384"]
    result = subprocess.run(
        command + arguments.split(), capture_output=True, text=True, check=with_smx
    )
    lines = [line.split(":") for line in result.stdout.splitlines() if line.startswith("+F")]
    return float(lines[-1][-2 if row.name == "SM2 sign" else -1]) if lines else 0


class Libcrypto:
    def __init__(self) -> None:
        self.library = ctypes.CDLL("libcrypto.so.3")
        self.make("OSSL_PROVIDER_load", None, b"smx")
        self.make("OSSL_PROVIDER_load", None, b"default")

    def make(self, name: str, *arguments: object) -> ctypes.c_void_p:
        function = self.library[name]
        function.restype = ctypes.c_void_p
        if not (result := function(*arguments)):
            raise RuntimeError(f"{name} failed")
        return ctypes.c_void_p(result)

    def call(self, name: str, *arguments: object) -> None:
        if getattr(self.library, name)(*arguments) <= 0:
            raise RuntimeError(f"{name} failed")

    def operation(self, verb: str, with_smx: bool) -> Callable[[], None]:
        query = b"provider=smx" if with_smx else b"provider=default"
        maker = self.make("EVP_PKEY_CTX_new_from_name", None, b"SM2", query)
        self.call("EVP_PKEY_keygen_init", maker)

        def new_key() -> ctypes.c_void_p:
            key = ctypes.c_void_p()
            self.call("EVP_PKEY_keygen", maker, ctypes.byref(key))
            return key

        def keygen() -> None:
            self.library.EVP_PKEY_free(new_key())

        context = self.make("EVP_PKEY_CTX_new_from_pkey", None, new_key(), query)
        out = ctypes.create_string_buffer(256)

        def transform(name: str, data: bytes) -> int:
            size = ctypes.c_size_t(len(out))
            self.call(name, context, out, ctypes.byref(size), data, ctypes.c_size_t(len(data)))
            return size.value

        self.call("EVP_PKEY_encrypt_init", context)
        sealed_len = transform("EVP_PKEY_encrypt", bytes(32))
        data = out.raw[:sealed_len] if verb == "decrypt" else bytes(32)
        if verb == "decrypt":
            self.call("EVP_PKEY_decrypt_init", context)

        def encrypt_or_decrypt() -> None:
            transform(f"EVP_PKEY_{verb}", data)

        return keygen if verb == "keygen" else encrypt_or_decrypt


def timed_rate(operation: Callable[[], None]) -> float:
    count, began = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - began) < 0.3:
        operation()
        count += 1
    return count / elapsed


def evp_rate(row: Row, with_smx: bool) -> float:
    if row.speed_arguments is not None:
        return speed_rate(row, row.speed_arguments, with_smx)
    return timed_rate(Libcrypto().operation(row.name.split()[1], with_smx))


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
            (evp_rate(row, False), evp_rate(row, True), engine_rate(build, row))
            for _ in range(options.rounds)
        ]
        default, smx, engine = (max(rates[i] for rates in rounds) for i in range(3))
        cells = show(row, default), show(row, smx), ratio(smx, default), ratio(smx, engine)
        print("|", " | ".join([row.name, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
