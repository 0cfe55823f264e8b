#!/usr/bin/env python3
"""svce beside the plain C and NumPy baselines, in one run, as Markdown tables. Run it on an idle machine.

usage: compare.py     with svce, dotnet and cc on the PATH, and NumPy in /usr/bin/python3
"""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent


def output(*command: str) -> str:
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout


def measure(arguments: str, runs: int = 1) -> tuple[float, float]:
    """The least seconds of some runs of svce, and its peak memory in MiB."""
    results = []
    for _ in range(runs):
        start = time.perf_counter()
        with subprocess.Popen(["svce", *arguments.split()], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
            _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            raise SystemExit(f"svce {arguments} failed")
        results.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
    return min(results)


def decoding() -> None:
    output("cc", "-O3", "-march=native", str(HERE / "baseline.c"), "-o", "baseline")
    plain = float(output("./baseline"))
    project = str(HERE / "SvcEmbedded.Benchmarks")
    output("dotnet", "run", "-c", "Release", "--project", project, "--", "--filter", "*", "--exporters", "json", "--artifacts", os.getcwd())
    print(f"| decoder | path | ns a block | times plain C ({plain:.0f} ns) |\n| --- | --- | ---: | ---: |")
    for case in json.loads(next(Path("results").glob("*.json")).read_text())["Benchmarks"]:
        work, path = (pair.split("=")[1] for pair in case["Parameters"].split("&"))
        least = case["Statistics"]["Min"]
        print(f"| {work} | {path} | {least:,.1f} | {plain / least:.2f} |")


def simulating() -> None:
    blocks, numpy = 200_000_000, float(output("/usr/bin/python3", str(HERE / "baseline.py")))
    print(f"\n| `simulate`, Rayleigh | ns a block | times NumPy ({numpy:,.0f} ns) |\n| --- | ---: | ---: |")
    for threads in (1, 2):
        seconds, _ = measure(f"simulate book.json --channel rayleigh --snr 3 --blocks {blocks} --threads {threads}", runs=2)
        print(f"| `--threads {threads}` | {seconds / blocks * 1e9:.1f} | {numpy * blocks / seconds / 1e9:.1f} |")


def scaling() -> None:
    rows = "".join(line.partition(",")[2] for line in output("svce", "encode", "book.json", "--all").splitlines(True)[1:])
    for copies in (100, 1000):
        with open(f"rows{2048 * copies}.csv", "w") as file:
            file.writelines([rows] * copies)
    print("\n| work | N | seconds, MiB | for 10 N |\n| --- | ---: | ---: | ---: |")
    for arguments, count in [
        ("simulate book.json --channel rayleigh --snr 3 --blocks {}", 20_000_000),
        ("verify book.json --target loopback --count {}", 1_000_000),
        ("vectors book.json --count {} -o /dev/null", 100_000),
        ("decode book.json rows{}.csv", 204_800),
    ]:
        cells = ("{:.1f}, {:.0f}".format(*measure(arguments.format(n))) for n in (count, 10 * count))
        print(f"| `{arguments.split()[0]}` | {count:,} | {' | '.join(cells)} |", flush=True)


def starting() -> None:
    print("\n| command | seconds |\n| --- | ---: |")
    for arguments in ("--help", "inspect book.json", "emit book.json --format hex -o rom.hex"):
        print(f"| `{arguments.split()[0]}` | {measure(arguments, runs=5)[0]:.2f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        output("svce", "design", "--bits", "11", "--chips", "25", "-o", "book.json")
        decoding()
        simulating()
        scaling()
        starting()
