#!/usr/bin/env python3
"""How full svce keeps a 115200-baud line, and what seeded vectors gain, as a Markdown table.

The natively built C agent sits behind a pseudo-terminal whose bytes are paced in each direction.

usage: wire.py BOOK     with svce on the PATH
"""

import json
import os
import select
import subprocess
import sys
import tempfile
import threading
import time
import tty
from dataclasses import dataclass

BYTES_A_SECOND = 11520
BLOCKS, SEEDED = 400, 300_000


@dataclass
class Traffic:
    count: int = 0
    first: float = 0
    last: float = 0


def pace(source: int, sink: int, traffic: Traffic) -> None:
    """Forwards bytes at the line rate: each byte leaves when its stop bit would have arrived."""
    due = 0.0
    os.set_blocking(source, False)
    try:
        while True:
            try:
                data = os.read(source, 16)
            except BlockingIOError:
                select.select([source], [], [])
                due = max(due, time.perf_counter())  # the line was idle
                continue
            if not data:
                return
            due += len(data) / BYTES_A_SECOND
            time.sleep(max(0, due - time.perf_counter()))
            os.write(sink, data)
            traffic.count += len(data)
            traffic.first, traffic.last = traffic.first or time.perf_counter(), time.perf_counter()
    except OSError:
        return


def verify(book: str, agent: str, *options: str) -> tuple[int, Traffic]:
    master, slave = os.openpty()
    tty.setraw(slave)
    replies = Traffic()
    with subprocess.Popen([agent], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as device:
        assert device.stdin and device.stdout
        threads = [
            threading.Thread(target=pace, args=(master, device.stdin.fileno(), Traffic())),
            threading.Thread(target=pace, args=(device.stdout.fileno(), master, replies)),
        ]
        for thread in threads:
            thread.start()
        try:
            command = ["svce", "verify", book, "--target", f"serial:{os.ttyname(slave)}", "--json", *options]
            report = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        finally:
            os.close(slave)
            device.terminate()
            for thread in threads:
                thread.join()
            os.close(master)
    return report["answered"], replies


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    book = sys.argv[1]
    print("| window | vectors | vectors a second | line in use, from the device |\n| ---: | --- | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["svce", "emit", book, "--format", "firmware", "-o", folder], check=True, capture_output=True)
        for window, seeded in [(0, 0), (64, 0), (256, 0), (1024, 0), (1024, SEEDED)]:
            subprocess.run(["make", "-s", "-C", folder, f"WINDOW={window}"], check=True)
            options = ["--count", "0" if seeded else str(BLOCKS), "--seeded", str(seeded)]
            answered, replies = verify(book, f"{folder}/svc-agent", *options)
            seconds = replies.last - replies.first
            kind = f"{answered - seeded} streamed" + (f" and {seeded:,} seeded" if seeded else "")
            load = replies.count / seconds / BYTES_A_SECOND
            print(f"| {window} | {kind} | {answered / seconds:,.0f} | {load:.0%} |", flush=True)


if __name__ == "__main__":
    main()
