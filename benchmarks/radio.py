#!/usr/bin/env python3
"""The tables and the figure of docs/results/radio.md.

usage: radio.py BOOK [curve|conditions|noise|speed|offsets]...     with svce on the PATH, and NumPy
`curve` also writes radio-losses.svg in the current folder, if Matplotlib is installed.
All the parts take up to a quarter of an hour, and 1 GB of temporary files.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from air import CHIP_RATE, Air, codewords, noise, receive, score, write

# The number of bursts that are sent at each SNR in dB.
CURVE = {
    0: 2000, 1: 2000, 2: 4000, 2.5: 4000, 3: 10_000, 3.5: 20_000,
    4: 40_000, 5: 20_000, 10: 4000, 30: 4000, 60: 4000,
}
CONDITIONS: dict[str, dict[str, Any]] = {
    "2 samples a chip": {"ratio": 2},
    "2.048 samples a chip": {"ratio": 2.048},
    "9.6 samples a chip": {"ratio": 9.6},
    "DC 40 dB above the noise": {"dc_db": 40},
    "gain that swings by ±10 dB in 10,000 chips": {"drift_db": 10},
    "bursts 12 to 36 chips apart": {"slot_chips": 48},
    "roll-off 0.2 at the transmitter alone": {"roll_off": 0.2},
}


class Bench:
    def __init__(self, book: Path, folder: Path) -> None:
        self.book = book
        self.words = codewords(book)
        self.capture = folder / "capture.cf32"

    def trial(self, air: Air, bursts: int, *options: str) -> tuple[int, int, float]:
        """Returns the number of lost bursts, the number of wrong rows, and the chips per CPU second."""
        write(self.capture, air.pieces(bursts))
        rows, seconds = receive(self.book, self.capture, air.ratio, *options)
        return *score(air.sent, rows, air.ratio), bursts * air.slot_chips / seconds

    def curve(self) -> None:
        print("\n| SNR in a chip, dB | bursts | lost | share | wrong rows |\n| ---: | ---: | ---: | ---: | ---: |")
        shares = {}
        for seed, (snr, bursts) in enumerate(CURVE.items()):
            lost, wrong, _ = self.trial(Air(self.words, snr, seed=100 + seed), bursts)
            print(f"| {snr} | {bursts:,} | {lost:,} | {lost / bursts:.2%} | {wrong} |", flush=True)
            if lost:
                shares[snr] = lost / bursts
        draw(shares)

    def conditions(self) -> None:
        print("\n| 10,000 bursts at 4 dB, with | lost | wrong rows |\n| --- | ---: | ---: |")
        for seed, (name, settings) in enumerate(CONDITIONS.items()):
            lost, wrong, _ = self.trial(Air(self.words, 4, seed=200 + seed, **settings), 10_000)
            print(f"| {name} | {lost} | {wrong} |", flush=True)

    def noise(self) -> None:
        chips = 30_000_000
        random = np.random.default_rng(300)
        write(self.capture, (0.01 * noise(random, 2_000_000, 2) for _ in range(chips // 1_000_000)))
        print(f"\n| `--false-alarm` | allowed in {chips:,} chips | found |\n| --- | ---: | ---: |")
        for rate in ("1e-3", "1e-4", "1e-5", "1e-6", "1e-7"):
            rows, _ = receive(self.book, self.capture, 2, "--false-alarm", rate)
            print(f"| {rate} | {float(rate) * chips:,.0f} | {len(rows):,} |", flush=True)

    def speed(self) -> None:
        cases: dict[str, tuple[float, int, float]] = {
            "noise alone": (-np.inf, 250, 4),
            "noise alone, 9.6 samples a chip": (-np.inf, 250, 9.6),
            "a burst at 4 dB in every 250 chips": (4, 250, 4),
            "a burst at 20 dB in every 250 chips": (20, 250, 4),
            "a burst at 4 dB in every 48 chips": (4, 48, 4),
            "a burst at 20 dB in every 48 chips": (20, 48, 4),
        }
        print("\n| chips in a CPU second | as it is | no AVX-512 | no AVX2 |\n| --- | ---: | ---: | ---: |")
        chips = 3_000_000
        for name, (snr, slot, ratio) in cases.items():
            write(self.capture, Air(self.words, snr, ratio, slot_chips=slot).pieces(chips // slot))
            switches: tuple[dict[str, str], ...] = ({}, {"DOTNET_EnableAVX512": "0"}, {"DOTNET_EnableAVX2": "0"})
            seconds = [receive(self.book, self.capture, ratio, **switch)[1] for switch in switches]
            print(f"| {name} | {' | '.join(f'{round(chips / time, -4):,.0f}' for time in seconds)} |", flush=True)

    def offsets(self) -> None:
        print("\n| `--max-offset`, of the chip rate | lost of 4,000 at 4 dB | wrong rows | chips in a CPU second |")
        print("| ---: | ---: | ---: | ---: |")
        for seed, offset in enumerate((0.02, 0.05, 0.1, 0.25, 0.5, 1)):
            air = Air(self.words, 4, offset=offset, slot_chips=500, seed=400 + seed)
            lost, wrong, speed = self.trial(air, 4000, "--max-offset", str(offset * CHIP_RATE))
            print(f"| {offset:.0%} | {lost} | {wrong} | {round(speed, -3):,.0f} |", flush=True)


def draw(shares: dict[float, float]) -> None:
    try:
        from matplotlib import rcParams
        from matplotlib.figure import Figure
    except ImportError:
        return
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "svce"})
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.semilogy(list(shares), list(shares.values()), "o-", color="#0072B2")
    axes.set(xlabel="SNR in a chip (dB)", ylabel="share of bursts lost")
    axes.grid(color="#e1e1e1")
    figure.savefig("radio-losses.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    PARTS = ["curve", "conditions", "noise", "speed", "offsets"]
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(PARTS):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(sys.argv[1]), Path(scratch))
        for part in sys.argv[2:] or PARTS:
            getattr(bench, part)()
