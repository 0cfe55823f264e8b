#!/usr/bin/env python3
"""The energy that a delivered message takes: our MSK burst beside a plain FSK packet from the same radio.

usage: energy.py BOOK...     with svce on the PATH, and NumPy

Both are sent at the same bit rate by the same modulator (index 0.5, BT 0.5). The plain packet has 32 bits of preamble,
a sync word of 16, the message in whole bytes, and a CRC of 16. Its receiver is told the timing and the frequency, and
so needs no preamble; any wrong bit after the preamble loses the packet. It is tried with two detectors: the
non-coherent one of most FSK chips, here with its best window, and a coherent one that is also told the phase.
"""

import sys
import tempfile
from pathlib import Path
from typing import Callable

import numpy as np

from air import Air, noise, receive, score, write
from transmitters import BITS_PER_CHIP, Array, Fsk, fifos, fsk_phase

TARGET_LOSS = 0.01
TRIALS = 4000
SAMPLES_PER_BIT = 8
PREAMBLE_BITS = 32
SYNC_BITS = 16
CRC_BITS = 16


def snr_at_target(loss: Callable[[float], float], start_db: float) -> float:
    """Steps by 0.5 dB until the loss crosses the target, and interpolates its logarithm."""
    snr, previous = start_db, loss(start_db)
    step = 0.5 if previous > TARGET_LOSS else -0.5
    while ((present := loss(snr + step)) > TARGET_LOSS) == (previous > TARGET_LOSS):
        snr, previous = snr + step, present
    first, second = np.log(np.maximum([previous, present], 0.5 / TRIALS))
    return snr + step * (first - np.log(TARGET_LOSS)) / (first - second)


def packet_loss(bits_per_packet: int, snr_db: float, is_coherent: bool) -> float:
    random = np.random.default_rng(1)
    bits = random.integers(2, size=(TRIALS, bits_per_packet + 2))
    times = np.tile((np.arange(bits.shape[1] * SAMPLES_PER_BIT) + 0.5) / SAMPLES_PER_BIT, (TRIALS, 1))
    samples = 10 ** (snr_db / 20) * np.exp(1j * fsk_phase(bits, times, 0.5, 0.5))
    samples += noise(random, samples.size, SAMPLES_PER_BIT * BITS_PER_CHIP).reshape(samples.shape)

    def loss_with(window: Array) -> float:
        """Filters around each boundary between bits. The phase turns up from one boundary to the next for a 1."""
        spans = np.lib.stride_tricks.sliding_window_view(samples, len(window), axis=1)
        first = SAMPLES_PER_BIT - len(window) // 2
        phasors = spans[:, first::SAMPLES_PER_BIT][:, : bits_per_packet + 1] @ window
        if is_coherent:
            axes = 1j ** (1 + np.arange(phasors.shape[1]))
            phasors = axes * np.sign((phasors / axes).real)
        is_wrong = ((phasors[:, 1:] / phasors[:, :-1]).imag > 0) != bits[:, 1:-1]
        return float(is_wrong[:, PREAMBLE_BITS:].any(axis=1).mean())

    widths = range(SAMPLES_PER_BIT, 2 * SAMPLES_PER_BIT + 1, 2)
    return min(loss_with(np.sin(np.pi * (np.arange(width) + 0.5) / width)) for width in widths)


def compare(book: Path, capture: Path) -> None:
    radio = Fsk(fifos(book))
    message_bits = int(np.log2(len(radio.words)))
    packet_bits = PREAMBLE_BITS + SYNC_BITS + 8 * -(-message_bits // 8) + CRC_BITS

    def burst_loss(snr_db: float) -> float:
        air = Air(radio, snr_db, slot_chips=radio.length + 100)
        write(capture, air.pieces(TRIALS))
        return score(air, receive(book, capture, air.ratio, "--modulation", "msk").rows)[0] / TRIALS

    def show(name: str, bits: int, snr_db: float) -> None:
        energy_db = snr_db + 10 * np.log10(bits / BITS_PER_CHIP)
        print(f"| {message_bits} | {name} | {bits} | {snr_db:.1f} | {energy_db:.1f} |", flush=True)

    show("our burst", radio.words.shape[1], snr_at_target(burst_loss, round(17 - 10 * np.log10(radio.length))))
    for name, is_coherent in {"non-coherent": False, "coherent": True}.items():
        snr_db = snr_at_target(lambda snr: packet_loss(packet_bits, snr, is_coherent), 11 if is_coherent else 15)
        show(f"plain packet, {name}", packet_bits, snr_db)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print("| message bits | sent as | bits on the air | SNR for 1% lost, dB | energy over noise density, dB |")
    print("| ---: | --- | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as scratch:
        for path in sys.argv[1:]:
            compare(Path(path), Path(scratch) / "capture.cf32")
