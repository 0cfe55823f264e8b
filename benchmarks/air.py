"""A simulated channel, and `svce receive` on its captures. Time is in chips, and frequency in cycles per chip."""

import os
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator, NamedTuple, Optional

import numpy as np

from transmitters import LEAD, Array, Transmitter

CHIP_RATE = 25_000
BATCH_BURSTS = 1000
NOISE_LEVEL = 0.001


def noise(random: Any, samples: int, ratio: float) -> Array:
    """White, with unit power in a chip after the matched filter."""
    return random.standard_normal(2 * samples, dtype=np.float32).view(np.complex64) * np.float32(np.sqrt(ratio / 2))


@dataclass
class Air:
    """Bursts of random messages, phases and frequencies in noise.

    There is a burst per slot on average. It lies in the middle half of its slot, or anywhere at all in a crowd. The SNR
    is drawn evenly from snr_db to snr_db + spread_db. A fault distorts the rows of the bursts, and a scene changes the
    samples with their noise, given their times.
    """

    transmitter: Transmitter
    snr_db: float
    spread_db: float = 0
    ratio: float = 4
    offset: float = 0.02
    slot_chips: float = 250
    is_crowd: bool = False
    fault: Optional[Callable[[Array, float, Any], Array]] = None
    scene: Optional[Callable[[Array, Array], Array]] = None
    seed: int = 1
    sent: list[tuple[float, int]] = field(default_factory=list)

    def pieces(self, bursts: int) -> Iterator[Array]:
        random = np.random.default_rng(self.seed)
        carried = np.zeros(0, np.complex64)
        done = 0
        for first in range(0, bursts, BATCH_BURSTS):
            count = min(BATCH_BURSTS, bursts - first)
            if self.is_crowd:
                starts = np.sort(random.uniform(0, count * self.slot_chips, count))
            else:
                room = self.slot_chips - self.transmitter.length
                starts = self.slot_chips * np.arange(count) + room * random.uniform(0.25, 0.75, count)
            places = (starts + first * self.slot_chips) * self.ratio - done
            messages = random.integers(len(self.transmitter.words), size=count)
            rows = self.rows(random, messages, places % 1 / self.ratio)
            self.sent += zip(done + places + LEAD * self.ratio, messages)

            length = int((first + count) * self.slot_chips * self.ratio) - done
            samples = np.zeros(length + rows.shape[1] + 1, np.complex64)
            samples[: len(carried)] = carried
            for place, row in zip(places.astype(int), rows):
                samples[place:][: len(row)] += row
            length = len(samples) if first + count == bursts else length
            carried = samples[length:]
            piece = samples[:length] + noise(random, length, self.ratio)
            yield NOISE_LEVEL * (self.scene(piece, (done + np.arange(length)) / self.ratio) if self.scene else piece)
            done += length

    def rows(self, random: Any, messages: Array, delays: Array) -> Array:
        rows = self.transmitter.rows(messages, delays, self.ratio)
        if self.fault:
            rows = self.fault(rows, self.ratio, random)
        count = len(messages)
        amplitudes = 10 ** ((self.snr_db + self.spread_db * random.random((count, 1))) / 20)
        cycles = np.outer(random.uniform(-self.offset, self.offset, count), np.arange(rows.shape[1]) / self.ratio)
        return (rows * amplitudes * np.exp(2j * np.pi * (cycles + random.random((count, 1))))).astype(np.complex64)


def write(path: Path, pieces: Iterable[Array]) -> None:
    with open(path, "wb") as file:
        for piece in pieces:
            file.write(piece.astype(np.complex64).tobytes())


class Reception(NamedTuple):
    """The numbers in each row, and the CPU seconds of the whole process. A payload is a number too."""

    rows: list[list[float]]
    seconds: float


def receive(book: Path, capture: Path, ratio: float, *options: str, **environment: str) -> Reception:
    rates = ["--sample-rate", str(ratio * CHIP_RATE), "--chip-rate", str(CHIP_RATE)]
    command = ["svce", "receive", str(book), str(capture), *rates, *options]
    before = os.times()
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=os.environ | environment).stdout
    after = os.times()
    base = 16 if "--packet-bytes" in options else 10
    cells = [row.split(",") for row in text.splitlines()[1:]]
    rows = [[float(sample), int(message, base), *map(float, rest)] for sample, message, *rest in cells]
    return Reception(rows, after.children_user + after.children_system - before.children_user - before.children_system)


def score(air: Air, rows: list[list[float]]) -> tuple[int, int]:
    """The bursts with no row of their message within a chip, and the rows that belong to no burst."""
    unmatched: dict[int, list[float]] = {}
    for sample, message, *_ in rows:
        unmatched.setdefault(int(message), []).append(sample)
    found = 0
    for time, message in air.sent:
        near = [sample for sample in unmatched.get(message, []) if abs(sample - time) <= air.ratio]
        if near:
            unmatched[message].remove(near[0])
            found += 1
    return len(air.sent) - found, len(rows) - found
