#!/usr/bin/env python3
"""Prints what the AArch64 kernels cost: aarch64_costs.py [--cycles] TRACED.

TRACED is tests/cross/traced, built for AArch64. qemu-user lists the instructions that each job
runs, and with --cycles llvm-mca estimates how long a Neoverse N2 would take over that list. Fails
if bulk SM4 is over its budget, or if a job takes another path on other keys and data.
"""

import os
import re
import subprocess
import sys
from tempfile import NamedTemporaryFile
from typing import Iterable, NamedTuple

BULK_JOBS = ("SM4-ECB", "SM4-CTR")
BUDGETS = {"neon-aes": 11, "smce": 1.5}  # instructions a byte
STRETCHES, STRETCH = 3, 1000  # what llvm-mca gets of a longer list, evenly spaced
# SMX_CPU, and whether AES and PMULL are there.
COLUMNS = {
    "`portable`": ("portable", "with"),
    "`neon` without AES": ("neon", "without"),
    "`neon`": ("neon", "with"),
    "`smce`": ("smce", "with"),
}


class Run(NamedTuple):
    kernel: str
    units: int
    addresses: list[int]


def output(*command: str, stdin: str = "") -> str:
    return subprocess.run(
        command, input=stdin, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def disassemble(program: str) -> tuple[dict[int, str], int]:
    """Each instruction in a form that llvm-mca reads, and the address of trace_mark."""
    listing = output("aarch64-linux-gnu-objdump", "-d", "--no-show-raw-insn", program)
    instructions = {
        int(address, 16): re.sub(r"\b[0-9a-f]+ <.*", "anywhere", text)
        for address, text in re.findall(r"^ +([0-9a-f]+):\t(.*)", listing, re.MULTILINE)
    }
    (mark,) = re.findall(r"^([0-9a-f]+) <trace_mark>:", listing, re.MULTILINE)
    return instructions, int(mark, 16)


def executed(log: Iterable[str]) -> list[int]:
    """qemu lists a block's instructions when it first meets it, and names it each time it runs."""
    blocks: dict[int, list[int]] = {}
    listed: list[int] = []
    addresses: list[int] = []
    for line in log:
        if line.startswith("0x"):
            listed.append(int(line.split(":")[0], 16))
        elif line.startswith("Trace"):
            if listed:
                blocks[listed[0]], listed = listed, []
            addresses += blocks[int(line.split("/", 2)[1], 16)]
    return addresses


def trace(program: str, mark: int, level: str, aes: str, seed: int) -> dict[str, Run]:
    with NamedTemporaryFile("r") as log:
        jobs = output(
            "env", f"SMX_CPU={level}", "qemu-aarch64", "-cpu", "max",
            "-d", "in_asm,exec,nochain", "-D", log.name, program, aes, str(seed),
        )
        addresses = executed(log)
    marks = [i for i, address in enumerate(addresses) if address == mark]
    rows = (line.split("\t") for line in jobs.splitlines())
    return {
        name: Run(kernel, int(units), addresses[start:end])
        for (name, kernel, units), start, end in zip(rows, marks[::2], marks[1::2], strict=True)
    }


def cycles(instructions: dict[int, str], run: Run) -> float:
    sample = run.addresses
    if len(sample) > STRETCHES * STRETCH:
        step = len(sample) // STRETCHES
        starts = range((step - STRETCH) // 2, STRETCHES * step, step)
        sample = [address for start in starts for address in sample[start:start + STRETCH]]
    # llvm-mca would charge each call 100 cycles for a callee that is already in the list.
    listed = (instructions[address] for address in sample)
    report = output(
        "llvm-mca-15", "-mtriple=aarch64", "-mcpu=neoverse-n2", "-mattr=+sm4,+aes", "-iterations=1",
        "-all-views=false", "-summary-view",
        stdin="".join(f"{text}\n" for text in listed if not re.match(r"(bl|blr|ret)\b", text)),
    )
    return int(re.findall(r"Total Cycles: +(\d+)", report)[0]) * len(run.addresses) / len(sample)


def figure(value: float) -> str:
    return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def over_budget(columns: list[dict[str, Run]]) -> list[str]:
    faults = []
    for job in BULK_JOBS:
        costs = {c[job].kernel: len(c[job].addresses) / c[job].units for c in columns}
        for kernel, budget in BUDGETS.items():
            if costs[kernel] > budget:
                faults.append(f"{job} on {kernel} is over {budget} instructions a byte")
    return faults


def main() -> None:
    *options, program = sys.argv[1:] or [""]
    if options not in ([], ["--cycles"]) or not os.path.isfile(program):
        sys.exit(__doc__)
    instructions, mark = disassemble(program)
    columns = [trace(program, mark, *setting, seed=1) for setting in COLUMNS.values()]

    def cell(run: Run) -> str:
        count = figure(len(run.addresses) / run.units)
        return f"{count} ({figure(cycles(instructions, run) / run.units)})" if options else count

    print("| Job |", " | ".join(COLUMNS), "|\n|---|" + "---:|" * len(COLUMNS))
    for job in columns[0]:
        print(f"| {job} |", " | ".join(cell(column[job]) for column in columns), "|")

    faults = over_budget(columns)
    for column, setting in zip(columns, COLUMNS.values()):
        for job, run in trace(program, mark, *setting, seed=2).items():
            if run != column[job]:
                faults.append(f"{job} on {run.kernel} branches on its key or data")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
