#!/usr/bin/env python3
"""Measures `svce receive` as a station, for docs/results/station.md. It needs Linux, NumPy and svce on the PATH.

usage: station.py BOOK day|live|gaps...
"""
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from datetime import datetime
from pathlib import Path

import numpy as np

RANDOM = np.random.default_rng(1)
NOISE = 0.02  # the standard deviation of I and of Q, as a fraction of full scale
PACKETS = "--modulation msk --packet-bytes 4"


def svce(command: str, book: str, options: str) -> list[str]:
    return ["svce", command, book, *options.split()]


def transmit(book: str, options: str, count: int, gap: int) -> tuple[np.ndarray, list[int]]:
    """Noisy I and Q with distinct bursts, and the bursts' first samples."""
    messages = " ".join(f"{n:08x}" if PACKETS in options else str(n) for n in range(count))
    command = svce("transmit", book, f"{messages} {options} --gap {gap} --peak 0.1 -o sent.cf32")
    rows = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[1:]
    values = np.fromfile("sent.cf32", "float32")
    return values + RANDOM.normal(0, NOISE, len(values)), [int(row.split(",")[0]) for row in rows]


def as_cs8(values: np.ndarray) -> bytes:
    return np.round(128 * values).astype("int8").tobytes()


def resident_megabytes(pid: int) -> int:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") // 10**6


def day(book: str) -> None:
    """Pipes a day of samples through every output, as fast as they are taken, with a heap of 64 MiB."""
    outputs = "--fields a:4,b:s4 --repeats 10 -o rows.json --annotations day.sigmf-meta --plot day.svg"
    limited = os.environ | {"DOTNET_GCHeapHardLimit": f"{64 << 20:x}"}
    for kind, rate, gap in [("--modulation qpsk", 25000, 226), (PACKETS, 1000, 2380)]:
        options = f"{kind} --sample-rate {rate} --chip-rate 250"
        values, starts = transmit(book, options, count=100, gap=gap)
        piece = as_cs8(values)
        pieces = -(-86400 * rate * 2 // len(piece))
        command = svce("receive", book, f"- --format cs8 {options} --false-alarm 1/year {outputs}")
        receiver = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, env=limited)
        assert receiver.stdin
        memory = []
        for _ in range(pieces):
            receiver.stdin.write(piece)
            memory.append(resident_megabytes(receiver.pid))
        receiver.stdin.close()
        _, status, usage = os.wait4(receiver.pid, 0)
        rows = len(Path("rows.json").read_text().splitlines())
        marks = Path("day.sigmf-meta").read_text().count("core:label")
        os.remove("day.sigmf-meta")
        hours = {hour: memory[pieces * hour // 24 - 1] for hour in (1, 3, 6, 12, 18, 24)}
        print(f"{options}: status {status}, {pieces * len(starts)} sent, {rows} rows, {marks} annotations")
        print(f"  MB by hour {hours}, {usage.ru_utime:.0f} CPU s")


def live(book: str) -> None:
    """Plays samples in real time and in rtl_sdr's blocks, drops some blocks, and stalls at the end."""
    rate, block_samples, dropped_blocks = 250_000, 131_072, range(20, 26)
    options = f"{PACKETS} --sample-rate {rate} --bit-rate 15625"
    values, starts = transmit(book, options, count=200, gap=1000)
    data = as_cs8(values)[: 2 * (starts[-1] + 5000)]
    command = svce("receive", book, f"- --format cs8 {options} --frequency 433.92M --max-offset 20ppm --json")
    receiver = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert receiver.stdin and receiver.stdout
    lines = receiver.stdout
    heard: list[tuple[float, dict[str, str]]] = []
    reader = threading.Thread(target=lambda: heard.extend((time.time(), json.loads(line)) for line in lines))
    reader.start()
    origin = time.time() + 2
    for block, first in enumerate(range(0, len(data), 2 * block_samples)):
        piece = data[first:first + 2 * block_samples]
        time.sleep(max(0, origin + (first + len(piece)) / 2 / rate - time.time()))
        if block not in dropped_blocks:
            receiver.stdin.write(piece)
            receiver.stdin.flush()
    time.sleep(3)
    receiver.stdin.close()
    reader.join()
    sent_at = np.array([origin + starts[int(row["payload"], 16)] / rate for _, row in heard])
    stamps = [datetime.fromisoformat(row["time"].replace("Z", "+00:00")).timestamp() for _, row in heard]
    played = sum(start // block_samples not in dropped_blocks for start in starts)
    delays = np.array([arrival for arrival, _ in heard]) - sent_at
    print(f"{played} played, {len(heard)} rows; the last came after {delays[-1]:.2f} s")
    print("  delay in s: median, 90%, maximum", np.percentile(delays, [50, 90, 100]).round(2))
    print("  error of time in s: minimum, median, 90%, maximum", np.percentile(stamps - sent_at, [0, 50, 90, 100]))


def gaps(book: str) -> None:
    """Counts the rows from noise that is cut by gaps. Gaps and islands are 1 to 1,000 chips, evenly in the log."""
    lengths = np.round(4 * 10 ** RANDOM.uniform(0, 3, 20_000)).astype(int)
    is_gap = np.repeat(np.arange(len(lengths)) % 2 == 1, 2 * lengths)
    noise = RANDOM.normal(0, NOISE, len(is_gap))
    for name, values in [("whole", noise), ("cut", np.where(is_gap, np.nan, noise))]:
        values.astype("float32").tofile("noise.cf32")
        for kind in ["--modulation qpsk", "--modulation msk"]:
            command = svce("receive", book, f"noise.cf32 {kind} --sample-rate 4 --chip-rate 1")
            rows = subprocess.run(command, check=True, capture_output=True).stdout.count(b"\n") - 1
            print(f"{name}, {kind}: {rows} rows from {len(values) // 8} chips")


if __name__ == "__main__":
    codebook = os.path.abspath(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in sys.argv[2:]:
            {"day": day, "live": live, "gaps": gaps}[part](codebook)
