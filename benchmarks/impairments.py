"""What spoils a burst: faults of the transmitter or the path, and other signals in the band.

A fault takes the rows of some bursts, the samples per chip and a random generator. A scene takes samples and their
times. Time is in chips, and levels are over the noise in a chip.
"""

from typing import Any, Callable, Iterator

import numpy as np

from air import NOISE_LEVEL, noise
from transmitters import BITS_PER_CHIP, LEAD, Array, fsk_phase

Fault = Callable[[Array, float, Any], Array]
Scene = Callable[[Array, Array], Array]


def delayed(rows: Array, ratio: float, chips: float) -> Array:
    return np.fft.ifft(np.fft.fft(rows) * np.exp(-2j * np.pi * chips * np.fft.fftfreq(rows.shape[1], 1 / ratio)))


def times(rows: Array, ratio: float) -> Array:
    return np.arange(rows.shape[1]) / ratio - LEAD


def random_phases(rows: Array, random: Any) -> Array:
    return np.exp(2j * np.pi * random.random((len(rows), 1)))


def echo(amplitude: float, chips: float) -> Fault:
    return lambda rows, ratio, random: rows + amplitude * random_phases(rows, random) * delayed(rows, ratio, chips)


def late_q(rows: Array, ratio: float, _: Any) -> Array:
    return rows.real + 1j * delayed(rows.imag, ratio, 0.5).real


def iq_imbalance(rows: Array, _ratio: float, _random: Any) -> Array:
    return rows + 0.4 * np.conj(rows)


def carrier_leak(rows: Array, ratio: float, random: Any) -> Array:
    time = times(rows, ratio)
    return rows + 0.4 * random_phases(rows, random) * ((time > -1) & (time < time[-1] - LEAD))


def clipping(rows: Array, _ratio: float, _random: Any) -> Array:
    return np.clip(5 * rows.real, -0.7, 0.7) + 1j * np.clip(5 * rows.imag, -0.7, 0.7)


def droop(rows: Array, ratio: float, _: Any) -> Array:
    return rows * 10 ** (-0.4 * np.clip(times(rows, ratio) - 12, -16, 16) / 20)


def chirp(rows: Array, ratio: float, _: Any) -> Array:
    return rows * np.exp(1.2j * (times(rows, ratio) / 12 - 1) ** 2)


def phase_noise(rows: Array, ratio: float, random: Any) -> Array:
    return rows * np.exp(1j * np.cumsum(random.normal(0, 0.15 / np.sqrt(ratio), rows.shape), axis=1))


FAULTS: dict[str, Fault] = {
    "an echo of 0.4, a chip late": echo(0.4, 1),
    "an echo of 0.4, half a chip late": echo(0.4, 0.5),
    "an echo of 0.4, 3 chips late": echo(0.4, 3),
    "Q half a chip late": late_q,
    "an I/Q image of 0.4": iq_imbalance,
    "a carrier leak of 0.4": carrier_leak,
    "both rails clipped hard": clipping,
    "power that falls 0.4 dB per chip": droop,
    "a chirp of 1.2 radians at the ends": chirp,
    "phase noise of 0.15 radians per chip": phase_noise,
}


def carrier(level_db: float, frequency: float, on_chips: float = 1, period_chips: float = 1, delay: float = 0) -> Scene:
    """A carrier that is on for the first part of each period."""
    amplitude = 10 ** (level_db / 20)
    return lambda samples, time: samples + amplitude * np.exp(2j * np.pi * frequency * time + 1j) * (
        (time - delay) % period_chips < on_chips
    )


def swinging_gain(samples: Array, time: Array) -> Array:
    """Up and down by 10 dB, once in 10,000 chips."""
    return samples * 10 ** (0.5 * np.sin(2 * np.pi * time / 10_000))


def foreign_packets(count: int, index: float, rates: tuple[float, float], ratio: float, seed: int) -> Iterator[Array]:
    """Another radio's FSK: 64 to 256 random bits at 3 to 28 dB, on our frequency. The rates are over our bit rate."""
    random = np.random.default_rng(seed)
    for number in range(count):
        bits = random.integers(2, size=(1, random.integers(64, 257)))
        if number % 2:
            bits[0, :16] = np.arange(16) % 2
        bits_per_chip = BITS_PER_CHIP * np.exp(random.uniform(*np.log(rates)))
        time = np.arange(int(bits.size / bits_per_chip * ratio)) / ratio
        phase = fsk_phase(bits, (bits_per_chip * time)[None] + random.random(), index, 0.5 if number % 4 < 2 else None)
        packet = np.exp(1j * phase[0] + 2j * np.pi * (random.uniform(-0.02, 0.02) * time + random.random()))
        silence = np.zeros(int(random.integers(300, 400) * ratio))
        samples = np.append(silence, packet * 10 ** (random.uniform(3, 28) / 20))
        yield NOISE_LEVEL * (samples + noise(random, len(samples), ratio))
