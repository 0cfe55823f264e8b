"""Bursts shaped by NumPy from the chips of `svce encode`, and `svce receive` on them.

Rates are in units of the chip rate.
"""

import io
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Iterator

import numpy as np

Array = Any
CHIP_RATE = 250_000
BATCH = 500


def codewords(book: Path) -> Array:
    """The codewords: one row of unit-power chips per message."""
    text = subprocess.run(["svce", "encode", str(book), "--all"], check=True, capture_output=True).stdout
    signs = np.sign(np.loadtxt(io.BytesIO(text), delimiter=",", skiprows=1)[:, 1:])
    return (signs[:, 0::2] + 1j * signs[:, 1::2]) / np.sqrt(2)


def noise(random: Any, samples: int, ratio: float) -> Array:
    """White noise with unit power per chip after the matched filter. `ratio` is in samples per chip."""
    return random.standard_normal(2 * samples, dtype=np.float32).view(np.complex64) * np.float32(np.sqrt(ratio / 2))


@dataclass
class Air:
    """A simulated capture: one burst per slot, at a random time, phase and frequency offset, shaped by FFT."""

    words: Array
    snr_db: float
    ratio: float = 4
    offset: float = 0.02
    slot_chips: int = 250
    roll_off: float = 0.35
    dc_db: float = -np.inf
    drift_db: float = 0
    seed: int = 1

    def __post_init__(self) -> None:
        self.sent: list[tuple[float, int]] = []

    def pieces(self, bursts: int) -> Iterator[Array]:
        random = np.random.default_rng(self.seed)
        chips = self.words.shape[1]
        slot = round(self.slot_chips * self.ratio)
        frequency = np.fft.fftfreq(slot, 1 / self.ratio)
        into_roll_off = np.clip((np.abs(frequency) - (1 - self.roll_off) / 2) / self.roll_off, 0, 1)
        pulses = np.cos(np.pi / 2 * into_roll_off) * np.exp(-2j * np.pi * np.outer(np.arange(chips), frequency))
        for first in range(0, bursts, BATCH):
            count = min(BATCH, bursts - first)
            messages = random.integers(len(self.words), size=count)
            starts = (self.slot_chips - chips) * random.uniform(0.25, 0.75, count)
            spectra = (self.words[messages] @ pulses) * np.exp(-2j * np.pi * np.outer(starts, frequency))
            turns = np.outer(random.uniform(-self.offset, self.offset, count), np.arange(slot) / self.ratio)
            gains = 10 ** (self.snr_db / 20) * self.ratio * np.exp(2j * np.pi * (turns + random.random((count, 1))))
            samples = (np.fft.ifft(spectra) * gains).ravel() + noise(random, count * slot, self.ratio)

            # The gain swings up and down once in 10,000 chips.
            time = (first * slot + np.arange(count * slot)) / self.ratio
            level = 10 ** (self.drift_db / 20 * np.sin(2 * np.pi * time / 10_000)) if self.drift_db else 1
            self.sent += zip(slot * np.arange(first, first + count) + starts * self.ratio, messages)
            yield 0.001 * (samples * level + 10 ** (self.dc_db / 20) * np.exp(1j))


def write(path: Path, pieces: Iterable[Array]) -> None:
    with open(path, "wb") as file:
        for piece in pieces:
            file.write(piece.astype(np.complex64).tobytes())


def receive(
    book: Path, capture: Path, ratio: float, *options: str, **environment: str
) -> tuple[list[tuple[int, int]], float]:
    """Runs `svce receive`. Returns each output row's sample index and message, and the process's CPU seconds."""
    rates = ["--sample-rate", str(ratio * CHIP_RATE), "--chip-rate", str(CHIP_RATE)]
    before = os.times()
    command = ["svce", "receive", str(book), str(capture), *rates, *options]
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=os.environ | environment).stdout
    after = os.times()
    rows = [(int(row.split(",")[0]), int(row.split(",")[1])) for row in text.splitlines()[1:]]
    return rows, after.children_user + after.children_system - before.children_user - before.children_system


def score(sent: list[tuple[float, int]], rows: list[tuple[int, int]], ratio: float) -> tuple[int, int]:
    """Counts the lost bursts (no row has their message within one chip), and the wrong or duplicate rows."""
    times = np.array([time for time, _ in sent])
    found = set()
    for sample, message in rows:
        index = min(int(np.searchsorted(times, sample - ratio)), len(sent) - 1)
        if abs(times[index] - sample) <= ratio and sent[index][1] == message:
            found.add(index)
    return len(sent) - len(found), len(rows) - len(found)
