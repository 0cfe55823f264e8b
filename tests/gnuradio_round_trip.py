#!/usr/bin/env python3
"""Sends the bursts of `svce transmit` through GNU Radio's channel model, and checks what `svce receive` finds.
Then sends the bytes of `svce encode --modulation msk` through GNU Radio's GFSK modulator, and does the same.

usage: gnuradio_round_trip.py BOOK     with svce on the PATH, and a codebook of 11 bits on 24 chips
It needs GNU Radio (Debian: apt-get install --no-install-recommends gnuradio, then run it with /usr/bin/python3).
It ends with status 1 if a case loses more bursts than it allows, or has too many wrong rows.
"""

import csv
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from gnuradio import blocks, channels, digital, gr

CHIP_RATE = 250_000
BURSTS = 3000

# A case lasts 372,000 chips. At the default false-alarm rate, noise gives more rows than this less than once in
# 100 runs.
MAX_WRONG = 2


class Case(NamedTuple):
    sample_rate: float
    snr_db: float
    offset_hz: float
    clock_ppm: float
    max_lost: int


CASES = [
    Case(1_000_000, 30, 4500, 100, max_lost=0),
    Case(2_400_000, 10, -4900, -200, max_lost=0),
    Case(600_000, 10, 1234, 1000, max_lost=0),
    Case(1_024_000, 4, -3000, 50, max_lost=BURSTS // 500),
    Case(2_000_000, 4, 4900, -50, max_lost=BURSTS // 500),
]


def svce(*arguments: object, text: str = "") -> list[dict[str, str]]:
    result = subprocess.run(["svce", *map(str, arguments)], input=text, check=True, stdout=subprocess.PIPE, text=True)
    return list(csv.DictReader(result.stdout.splitlines()))


def through_channel(case: Case, sent: Path, received: Path) -> None:
    # The energy in a chip, over the noise's density, is the SNR. The model's noise has its voltage as its rms.
    chip_energy = float(np.sum(np.abs(np.fromfile(sent, np.complex64)) ** 2, dtype=float)) / (24 * BURSTS)
    model = channels.channel_model(
        noise_voltage=(chip_energy / 10 ** (case.snr_db / 10)) ** 0.5,
        frequency_offset=case.offset_hz / case.sample_rate,
        epsilon=1 + case.clock_ppm * 1e-6,
        taps=[0.6 + 0.8j],
        noise_seed=1,
    )
    sink = blocks.file_sink(gr.sizeof_gr_complex, str(received))
    graph = gr.top_block()
    graph.connect(blocks.file_source(gr.sizeof_gr_complex, str(sent)), model, sink)
    graph.run()
    sink.close()


def passes(book: str, case: Case, folder: Path) -> bool:
    rates = ["--sample-rate", case.sample_rate, "--chip-rate", CHIP_RATE]
    messages = "\n".join(map(str, random.Random(1).choices(range(2048), k=BURSTS)))
    sent = svce("transmit", book, "-", *rates, "-o", folder / "sent.cf32", text=messages)
    through_channel(case, folder / "sent.cf32", folder / "received.cf32")
    rows = svce("receive", book, folder / "received.cf32", *rates)

    # The model's resampler leads by 3 samples, and its clock stretches the time.
    ratio = case.sample_rate / CHIP_RATE
    due = [((int(burst["sample"]) - 3) / (1 + case.clock_ppm * 1e-6), burst["message"]) for burst in sent]
    right = [row for row in rows if any(m == row["message"] and abs(t - int(row["sample"])) < ratio for t, m in due)]
    lost, wrong = BURSTS - len(right), len(rows) - len(right)
    snr, offset = (statistics.median(float(row[key]) for row in rows) for key in ("snr_db", "offset_hz"))
    given = f"{case.sample_rate:,} | {case.snr_db} | {case.offset_hz:,} | {case.clock_ppm:,}"
    print(f"| {given} | {lost} | {wrong} | {snr:.1f} | {offset:,.0f} |", flush=True)
    return lost <= case.max_lost and wrong <= MAX_WRONG


def gfsk_passes(book: str, snr_db: float, folder: Path) -> bool:
    samples_per_bit, gap_bytes, bit_rate = 8, 25, 50_000
    messages = [str(message) for message in random.Random(2).choices(range(2048), k=BURSTS)]
    fifos = [bytes.fromhex(row["fifo"]) for row in svce("encode", book, *messages, "--modulation", "msk")]
    modulator = digital.gfsk_mod(samples_per_bit, sensitivity=np.pi / 2 / samples_per_bit, bt=0.5)
    sink = blocks.vector_sink_c()
    graph = gr.top_block()
    graph.connect(blocks.vector_source_b(list(b"".join(fifo + bytes(gap_bytes) for fifo in fifos))), modulator, sink)
    graph.run()

    # The modulator never stops, so the gaps are silenced here. Its filter delays the bits by two.
    samples = np.array(sink.data())
    bit = np.arange(len(samples)) / samples_per_bit - 2
    is_on = bit % (8 * (len(fifos[0]) + gap_bytes)) < 8 * len(fifos[0])
    noise = np.random.default_rng(1).normal(0, (samples_per_bit / 10 ** (snr_db / 10)) ** 0.5, 2 * len(samples))
    (0.01 * (samples * is_on + noise.view(complex))).astype(np.complex64).tofile(folder / "gfsk.cf32")
    rates = ["--sample-rate", samples_per_bit * bit_rate, "--bit-rate", bit_rate]
    rows = svce("receive", book, folder / "gfsk.cf32", "--modulation", "msk", *rates)
    slot = 8 * (len(fifos[0]) + gap_bytes) * samples_per_bit
    right = sum(row["message"] == messages[min(BURSTS - 1, round(int(row["sample"]) / slot))] for row in rows)
    index = statistics.median(float(row["index"]) for row in rows)
    print(f"GFSK at {snr_db} dB: {BURSTS - right} lost of {BURSTS:,}, {len(rows) - right} wrong rows, index {index}")
    return BURSTS - right <= 0.003 * BURSTS and len(rows) - right <= MAX_WRONG


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(
        "| samples per second | SNR, dB | offset, Hz | clock, ppm "
        f"| lost of {BURSTS:,} | wrong rows | SNR read | offset read |"
    )
    print("| ---: " * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        results = [passes(sys.argv[1], case, Path(scratch)) for case in CASES]
        results += [gfsk_passes(sys.argv[1], snr_db, Path(scratch)) for snr_db in (4, 30)]
        sys.exit(0 if all(results) else 1)
