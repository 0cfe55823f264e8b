#!/usr/bin/env python3
"""The whole catalogue against the NR block code, as the tables of docs/choosing.md. It takes about three minutes.

usage: against_nr.py     with svce on the PATH
"""

import json
import subprocess
from collections import Counter
from typing import Any

LENGTHS = (8, 12, 15, 16, 20, 24, 25, 32, 40, 46, 48, 64)
DEFAULT_COLUMNS = {4: 32, 5: 64, 6: 128, 7: 128, 8: 128, 9: 256, 10: 512, 11: 512}
KINDS = ("`colex`", "`grouped`, half the default columns", "`grouped`, default columns", "`grouped`, twice the default")


def codebooks(bits: int, chips: int, channel: str) -> dict[str, Any]:
    """The catalogue's rows of `svce choices`, keyed by KINDS. Empty where NR has no code."""
    command = f"svce choices --bits {bits} --chips {chips} --channel {channel} --json".split()
    rows = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["choices"]
    kinds = {}
    for row in (row for row in rows if row["againstNr"]):
        if row["name"] == "colex":
            kinds[KINDS[0]] = row
        elif row["name"] == "grouped":
            more = row["columns"] - DEFAULT_COLUMNS[bits]
            kinds[KINDS[1 if more < 0 else 2 if more == 0 else 3]] = row
    return kinds


def signed(gain: float) -> str:
    return f"{round(gain, 2) + 0.0:.2f}".replace("-", "−")


def cell(row: Any) -> str:
    if row is None:
        return "none"
    gain = signed(row["gainOverNrDb"])
    return gain if row["againstNr"] == "better" else f"**{gain}**"


def report(channel: str) -> None:
    shapes = {(bits, chips): codebooks(bits, chips, channel) for bits in DEFAULT_COLUMNS for chips in LENGTHS}
    print(f"\n| {channel} | better | tie | worse | gain in dB |\n| --- | ---: | ---: | ---: | --- |")
    for kind in KINDS:
        rows = [kinds[kind] for kinds in shapes.values() if kind in kinds]
        counts = Counter(row["againstNr"] for row in rows)
        gains = [row["gainOverNrDb"] for row in rows]
        span = f"{signed(min(gains))} to {signed(max(gains))}"
        print(f"| {kind} | {counts['better']} | {counts['tie']} | {counts['worse']} | {span} |")

    print(f"\n| bits \\ chips | {' | '.join(map(str, LENGTHS))} |\n| --- |{' ---: |' * len(LENGTHS)}")
    for bits in DEFAULT_COLUMNS:
        print(f"| {bits} | {' | '.join(cell(shapes[bits, chips].get(KINDS[2])) for chips in LENGTHS)} |")


if __name__ == "__main__":
    report("awgn")
    report("rayleigh")
