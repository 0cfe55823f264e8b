"""Models of transmitters in NumPy. They share no code with svce: QPSK is made from its spectrum, and FSK by a plain
modulator that knows nothing of codewords.

Time is in chips. Each transmitter gives a row of samples of unit power per burst, which starts LEAD chips and its own
delay into the row.
"""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional, Sequence, Union

import numpy as np

Array = Any
LEAD = 24
BITS_PER_CHIP = 2
FSK_STEPS_PER_BIT = 16


def encode(book: Path, *arguments: str) -> list[list[str]]:
    """The cells of each row that `svce encode` prints, without the header and the first column."""
    text = subprocess.run(["svce", "encode", str(book), *arguments], check=True, capture_output=True, text=True).stdout
    return [row.split(",")[1:] for row in text.splitlines()[1:]]


def codewords(book: Path, messages: Sequence[str] = ("--all",)) -> Array:
    """A row of chips of unit power for each message or packet that the arguments give."""
    signs = np.sign(np.array(encode(book, *messages), float))
    return (signs[:, 0::2] + 1j * signs[:, 1::2]) / np.sqrt(2)


def fifos(book: Path, messages: Sequence[str] = ("--all",)) -> Array:
    """A row of bits for each message or packet, in the order in which a radio sends them."""
    rows = encode(book, *messages, "--modulation", "msk")
    return np.unpackbits(np.array([list(bytes.fromhex(fifo)) for fifo, in rows], np.uint8), axis=1)


@dataclass
class Qpsk:
    words: Array
    roll_off: float = 0.35

    @property
    def length(self) -> float:
        return self.words.shape[1]

    def rows(self, messages: Array, delays: Array, ratio: float) -> Array:
        frequency = np.fft.fftfreq(round((self.length + 2 * LEAD) * ratio), 1 / ratio)
        into_roll_off = np.clip((np.abs(frequency) - (1 - self.roll_off) / 2) / self.roll_off, 0, 1)
        chip_delays = np.exp(-2j * np.pi * np.outer(LEAD + np.arange(self.length), frequency))
        spectra = self.words[messages] @ (np.cos(np.pi / 2 * into_roll_off) * chip_delays)
        return ratio * np.fft.ifft(spectra * np.exp(-2j * np.pi * np.outer(delays, frequency)))


@dataclass
class Fsk:
    """An FSK radio that sends the bits in its FIFO, with 1 as the higher tone. Lengths are in bits."""

    words: Array
    bt: Optional[float] = 0.5
    index: float = 0.5
    preamble: str = ""
    ramp: float = 0
    cut: float = 0

    @property
    def length(self) -> float:
        return self.words.shape[1] / BITS_PER_CHIP

    def rows(self, messages: Array, delays: Array, ratio: float) -> Array:
        bits = np.hstack([np.tile([int(bit) for bit in self.preamble], (len(messages), 1)), self.words[messages]])
        time = np.arange(round((self.length + 2 * LEAD) * ratio)) / ratio - LEAD - delays[:, None]
        bit_time = BITS_PER_CHIP * time + len(self.preamble)
        end = bits.shape[1] - self.cut
        amplitude = np.clip(np.minimum(bit_time, end - bit_time) / max(self.ramp, 1e-9), 0, 1)
        return amplitude * np.exp(1j * fsk_phase(bits, bit_time, self.index, self.bt))


def fsk_phase(bits: Array, bit_time: Array, index: float, bt: Optional[float]) -> Array:
    """The phase of each row of bits, at a row of times in bits."""
    frequency = np.repeat(2.0 * bits - 1, FSK_STEPS_PER_BIT, axis=1)
    if bt:
        padded = frequency.shape[1] + 4 * FSK_STEPS_PER_BIT
        gaussian = 2 ** (-0.5 * (np.fft.rfftfreq(padded, 1 / FSK_STEPS_PER_BIT) / bt) ** 2)
        frequency = np.fft.irfft(np.fft.rfft(frequency, padded) * gaussian, padded)[:, : frequency.shape[1]]
    phase = np.pi * index * np.cumsum(frequency, axis=1) / FSK_STEPS_PER_BIT
    ends = np.arange(phase.shape[1] + 1) / FSK_STEPS_PER_BIT
    return np.array([np.interp(times, ends, np.append(0, row)) for times, row in zip(bit_time, phase)])


Transmitter = Union[Qpsk, Fsk]
