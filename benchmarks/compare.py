#!/usr/bin/env python3
"""The host's figures in docs/results/performance.md, as Markdown.

usage: compare.py [SECTION...]     with dotnet and cc on the PATH, NumPy in /usr/bin/python3, and the solution built

The sections are decoding, shapes, widths, simulating, scaling and starting. The default is all of them, which
takes about three minutes on an idle x86-64 machine.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
SVCE = str(HERE.parent / "host/SvcEmbedded.Cli/bin/Debug/net10.0/svce")
BENCHMARKS = str(HERE / "SvcEmbedded.Benchmarks/bin/Debug/net10.0/SvcEmbedded.Benchmarks")
ROUNDS = 3


class Processor(NamedTuple):
    """This processor with some instruction sets disabled: by environment variables in .NET, and by flags in C."""

    name: str
    switch: dict[str, str]
    c_flags: list[str]


class Usage(NamedTuple):
    seconds: float
    processor_seconds: float
    mebibytes: float


AVX2 = Processor("AVX2", {"DOTNET_EnableAVX512": "0"}, ["-mno-avx512f"])
AVX512 = Processor("AVX-512", {}, [])
PORTABLE = Processor("portable 128-bit", {"DOTNET_EnableAVX2": "0"}, ["-mno-avx2"])
SCALAR = Processor("scalar", {"DOTNET_EnableHWIntrinsic": "0"}, ["-fno-tree-vectorize"])
WIDE = [AVX2, AVX512] if "avx512bw" in Path("/proc/cpuinfo").read_text() else [AVX2]


def output(*command: str, on: Processor = AVX512) -> str:
    environment = {**os.environ, **on.switch, "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout


def measure(arguments: str, on: Processor = AVX512) -> Usage:
    """Measures one run of svce, including its start-up."""
    start = time.perf_counter()
    environment = {**os.environ, **on.switch}
    command = [SVCE, *arguments.split()]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise SystemExit(f"svce {arguments} failed")
    return Usage(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def decoding() -> None:
    print("\n| ns a block | plain C | `Decode` | `DecodeBatch` |\n| --- | ---: | ---: | ---: |")
    for processor in [*WIDE, PORTABLE, SCALAR]:
        output("cc", "-O3", "-march=native", *processor.c_flags, str(HERE / "baseline.c"), "-o", "baseline")
        rounds = [(output("./baseline") + output(BENCHMARKS, "headline", on=processor)).split() for _ in range(ROUNDS)]
        least = (min(map(float, times)) for times in zip(*rounds))
        print(f"| {processor.name} | {' | '.join(f'{ns:,.0f}' for ns in least)} |", flush=True)


def shapes() -> None:
    for processor in WIDE:
        print("\n" + output(BENCHMARKS, "shapes", on=processor), end="", flush=True)


def widths() -> None:
    for processor in [*WIDE, PORTABLE]:
        print("\n" + output(BENCHMARKS, "widths", on=processor), end="", flush=True)


def simulating() -> None:
    blocks = 50_000_000
    command = f"simulate book.json --channel rayleigh --snr 3 --blocks {blocks} --threads "
    numpy: list[float] = []
    seconds: dict[str, list[float]] = {processor.name: [] for processor in WIDE}
    for _ in range(ROUNDS):
        numpy.append(float(output("/usr/bin/python3", str(HERE / "baseline.py"))))
        for processor in WIDE:
            seconds[processor.name].append(measure(command + "1", processor).processor_seconds)
    seconds["AVX2, two threads, by the clock"] = [measure(command + "2", AVX2).seconds]
    print(f"\n| `simulate` | ns a block | against NumPy |\n| --- | ---: | ---: |\n| NumPy | {min(numpy):,.0f} | 1 |")
    for name, runs in seconds.items():
        ns = min(runs) / blocks * 1e9
        print(f"| {name} | {ns:.0f} | {min(numpy) / ns:.0f} |", flush=True)


def scaling() -> None:
    rows = "".join(line.partition(",")[2] for line in output(SVCE, "encode", "book.json", "--all").splitlines(True)[1:])
    for copies in (25, 250):
        with open(f"rows{2048 * copies}.csv", "w") as file:
            file.writelines([rows] * copies)
    print("\n| work | N | processor seconds, MiB | for 10 N |\n| --- | ---: | ---: | ---: |")
    for arguments, count in [
        ("simulate book.json --channel rayleigh --snr 3 --blocks {}", 5_000_000),
        ("verify book.json --target loopback --count {}", 20_000),
        ("vectors book.json --count {} -o /dev/null", 10_000),
        ("decode book.json rows{}.csv", 51_200),
    ]:
        runs = (measure(arguments.format(n)) for n in (count, 10 * count))
        cells = (f"{run.processor_seconds:.1f}, {run.mebibytes:.0f}" for run in runs)
        print(f"| `{arguments.split()[0]}` | {count:,} | {' | '.join(cells)} |", flush=True)


def starting() -> None:
    print("\n| command | seconds |\n| --- | ---: |")
    for arguments in ("--help", "inspect book.json", "emit book.json --format hex -o rom.hex"):
        seconds = min(measure(arguments).seconds for _ in range(5))
        print(f"| `{arguments.split()[0]}` | {seconds:.2f} |")


def main() -> None:
    sections = {section.__name__: section for section in (decoding, shapes, widths, simulating, scaling, starting)}
    chosen = sys.argv[1:] or list(sections)
    if not set(chosen) <= set(sections) or not all(map(os.path.exists, (SVCE, BENCHMARKS))):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        output(SVCE, "design", "--bits", "11", "--chips", "25", "-o", "book.json")
        for name in chosen:
            sections[name]()


if __name__ == "__main__":
    main()
