#!/usr/bin/env python3
"""Measures what the standard vectors catch, with mutants of each operator and constant of the C codec.

It prints a row for each codebook, and a line for each mutant that escaped. See docs/results/vectors.md.
"""
import argparse
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

# The options of svce design for each codebook. Together they compile every search and both widths of sums.
CODEBOOKS = {
    "colex": "--bits 8 --chips 15 --erasure-threshold 180",
    "grouped": "--bits 8 --chips 20 --mapping grouped --erasure-threshold 150",
    "wide": "--bits 6 --chips 17 --soft-bits 12 --rounding truncate --mmp-breadth 2 --erasure-threshold 200",
    "narrow": "--bits 7 --chips 33 --sample-bits 12 --soft-bits 5 --erasure-threshold 128",
}

# Only this codebook's mutants are in the packet sender. Its words span three bytes, and its codewords straddle bytes.
PACKET_CODEBOOK = "--bits 11 --chips 27"

UNITS = ["svc_encode.c", "svc_decode.c"]
SUPPORT = ["svc_tables.c", "svc_dut.c", "svc_agent.c", "boards/host/board.c"]
NOT_MUTATED = {"svc_tables.h", "svc_rom.h", "svc_codec.h", "svc_config.h"}
ALL_STAGES = "(1u << SVC_STAGES) - 1u"
RESULT_STAGES = "1u << SVC_STAGE_SAMPLES | 1u << SVC_STAGE_MESSAGE | 1u << SVC_STAGE_ERASED"

# A mutant that runs for longer, in processor seconds, has hung. The right agent takes under a tenth of this.
VERIFY_SECONDS = 3
COMPARISON_SECONDS = 120

REPLACEMENTS = {
    "+": ["-"], "-": ["+"], "*": ["+"], "/": ["*", "%"], "%": ["/"],
    "<<": [">>"], ">>": ["<<"], "&": ["|"], "|": ["&", "^"], "^": ["|", "&"], "~": [""], "!": [""],
    "<": ["<=", ">"], "<=": ["<", "=="], ">": [">=", "<"], ">=": [">", "=="], "==": ["!="], "!=": ["=="],
    "&&": ["||"], "||": ["&&"], "++": ["--"], "--": ["++"],
    "+=": ["-=", "="], "-=": ["+=", "="], "|=": ["&=", "="], "&=": ["|="], "^=": ["|="],
    "<<=": [">>="], ">>=": ["<<="],
}
TOKEN = re.compile(
    r'/\*.*?\*/|"[^"\n]*"|^[ \t]*#[ \t]*(?!define)[^\n]*|[A-Za-z_]\w*|(?P<number>0x[0-9A-Fa-f]+|\d+)\w*'
    r"|->|<<=|>>=|<<|>>|&&|\|\||\+\+|--|[-+|&^<>=!]=|\S",
    re.DOTALL | re.MULTILINE,
)


@dataclass(frozen=True)
class Mutant:
    file: str
    line: int
    start: int
    end: int
    original: str
    mutated: str


def run(folder: Path, *command: str) -> bytes:
    return subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout


def succeeds(folder: Path, script: str) -> bool:
    return subprocess.run(["bash", "-o", "pipefail", "-c", script], cwd=folder, capture_output=True).returncode == 0


def compiled_lines(folder: Path, unit: str, *defines: str) -> Iterator[tuple[str, int]]:
    """The file and number of each line that the preprocessor keeps."""
    file, number = "", 0
    for line in run(folder, "cc", "-std=c99", "-E", "-dD", *defines, unit).decode().splitlines():
        if marker := re.match(r'# (\d+) "(.*?)"', line):
            file, number = marker[2], int(marker[1])
            continue
        if line.strip() and file.startswith("svc_") and file not in NOT_MUTATED:
            yield file, number
        number += 1


def mutants_of(folder: Path, file: str, lines: set[tuple[str, int]]) -> Iterator[Mutant]:
    text = (folder / file).read_text()
    for token in TOKEN.finditer(text):
        line = text.count("\n", 0, token.start()) + 1
        if (file, line) not in lines:
            continue
        changes = REPLACEMENTS.get(token[0], [])
        if token["number"]:
            value, suffix = int(token["number"], 0), token[0][len(token["number"]):]
            changes = [f"{other}{suffix}" for other in (value + 1, value - 1) if other >= 0]
        elif token[0].startswith("SVC_") and not re.match(r"\(", text[token.end():]):
            changes = [f"({token[0]} + 1)", f"({token[0]} - 1)"]
        for change in changes:
            yield Mutant(file, line, token.start(), token.end(), token[0], change)


class Firmware:
    """A codebook's C agent, which shows only its results, with the bytes of two runs of svce verify against it."""

    def __init__(self, folder: Path, svce: str, options: str, blocks: int) -> None:
        self.folder = folder
        run(folder, svce, "design", *options.split(), "-o", "book.json")
        run(folder, svce, "emit", "book.json", "--format", "firmware", "-o", ".")
        dut = (folder / "svc_dut.c").read_text()
        assert ALL_STAGES in dut
        (folder / "svc_dut.c").write_text(dut.replace(ALL_STAGES, RESULT_STAGES))
        is_packet_sender = options == PACKET_CODEBOOK
        define = "-DSVC_TRANSMIT_ONLY" if is_packet_sender else "-DSVC_NO_PACKET"
        run(folder, "cc", "-std=c99", "-O1", "-I.", "-c", *UNITS)
        run(folder, "cc", "-std=c99", "-O1", "-I.", define, "-c", *SUPPORT)
        self.objects = [Path(name).stem + ".o" for name in UNITS + SUPPORT]
        run(folder, "cc", *self.objects, "-o", "agent")
        self.lines = {unit: set(compiled_lines(folder, unit, "-DSVC_NO_PACKET")) for unit in UNITS}
        if is_packet_sender:
            self.lines = {unit: set(compiled_lines(folder, unit)) - self.lines[unit] for unit in UNITS}
        self.record(svce, "standard")
        self.record(svce, "long", "--seed", "2", "--count", str(blocks), "--seeded", str(blocks))

    def record(self, svce: str, name: str, *options: str) -> None:
        target = ["--target", "exec:./agent", "--raw-log", f"{name}.log", "--retry-after", "30", "--timeout", "120"]
        run(self.folder, svce, "verify", "book.json", *target, *options)
        transfers = [line.split() for line in (self.folder / f"{name}.log").read_text().splitlines()]
        for direction, extension in (">", "requests"), ("<", "replies"):
            data = "".join(transfer[2] for transfer in transfers if transfer[1] == direction)
            (self.folder / f"{name}.{extension}").write_bytes(bytes.fromhex(data))
        assert self.answers("agent", name, COMPARISON_SECONDS), "the right agent must pass its own recording"

    def answers(self, program: str, name: str, seconds: int) -> bool:
        return succeeds(self.folder, f"ulimit -c 0 -t {seconds}; ./{program} < {name}.requests | cmp - {name}.replies")

    def mutants(self) -> list[Mutant]:
        lines = set.union(*self.lines.values())
        files = sorted({file for file, _ in lines})
        return [mutant for file in files for mutant in mutants_of(self.folder, file, lines)]

    def build(self, mutant: Mutant, level: str) -> bool:
        units = [unit for unit in UNITS if (mutant.file, mutant.line) in self.lines[unit]]
        inputs = [name[:-1] + "c" if name[:-1] + "c" in units else name for name in self.objects]
        return succeeds(self.folder, f"cc -std=c99 -pedantic-errors {level} {' '.join(inputs)} -o mutant")

    def judge(self, mutant: Mutant) -> str:
        path = self.folder / mutant.file
        text = path.read_text()
        path.write_text(f"{text[:mutant.start]} {mutant.mutated} {text[mutant.end:]}")
        try:
            if not self.build(mutant, "-O0"):
                return "invalid"
            if not self.answers("mutant", "standard", VERIFY_SECONDS):
                return "caught"
            self.build(mutant, "-O1")
            if (self.folder / "mutant").read_bytes() == (self.folder / "agent").read_bytes():
                return "same code"

            # A mutant with undefined behaviour may go wrong only in this build.
            if not self.answers("mutant", "standard", VERIFY_SECONDS):
                return "caught"
            return "no difference" if self.answers("mutant", "long", COMPARISON_SECONDS) else "escaped"
        finally:
            path.write_text(text)


def parse_arguments(description: str | None, codebooks: dict[str, str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("codebooks", nargs="*", default=list(codebooks), help=", ".join(codebooks))
    parser.add_argument("--svce", default=shutil.which("svce"), help="the program's full path")
    parser.add_argument("--sample", type=int, help="the number of mutants for each codebook")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--blocks", type=int, default=20_000, help="the random blocks for a survivor")
    parser.add_argument("--verbose", action="store_true", help="also list the mutants that showed no difference")
    args = parser.parse_args()
    if args.svce is None or not set(args.codebooks) <= set(codebooks):
        parser.error(f"it needs svce on the PATH or --svce, and codebooks among {', '.join(codebooks)}")
    args.codebooks = {name: codebooks[name] for name in args.codebooks}
    return args


def measure(codebooks: dict[str, str], judge_all: Callable[[Path, str], Counter[str]]) -> int:
    """Prints each codebook's outcomes. Returns the exit status, which is 1 if any mutant escaped."""
    escaped = 0
    for name, options in codebooks.items():
        with tempfile.TemporaryDirectory() as folder:
            counts = judge_all(Path(folder), options)
        outcomes = ", ".join(f"{count} {outcome}" for outcome, count in sorted(counts.items()))
        print(f"{name}: {counts.total()} mutants: {outcomes}", flush=True)
        escaped += counts["escaped"]
    return 1 if escaped else 0


def main() -> int:
    args = parse_arguments(__doc__, {**CODEBOOKS, "packet": PACKET_CODEBOOK})

    def judge_all(folder: Path, options: str) -> Counter[str]:
        firmware = Firmware(folder, args.svce, options, args.blocks)
        mutants = firmware.mutants()
        random.Random(f"{options} {args.seed}").shuffle(mutants)
        print(f"there are {len(mutants)} mutants", flush=True)
        counts: Counter[str] = Counter()
        for mutant in mutants[:args.sample]:
            outcome = firmware.judge(mutant)
            counts[outcome] += 1
            if outcome == "escaped" or (args.verbose and outcome == "no difference"):
                change = f"{mutant.original} -> {mutant.mutated}"
                print(f"  {outcome}: {mutant.file}:{mutant.line}, byte {mutant.start}: {change}", flush=True)
        return counts

    return measure(args.codebooks, judge_all)


if __name__ == "__main__":
    sys.exit(main())
