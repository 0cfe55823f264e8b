#!/usr/bin/env python3
"""The tables and the figures of docs/results/radio.md.

usage: radio.py BOOK [PART]...     with svce on the PATH, and NumPy
The parts are curve, conditions, radios, noise, foreign, crowds, rough, speed and offsets. With Matplotlib, curve and
crowds also write a figure in the current folder. All the parts take about 15 minutes, and 1 GB of temporary files.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from air import CHIP_RATE, NOISE_LEVEL, Air, noise, receive, score, write
from impairments import FAULTS, carrier, foreign_packets, swinging_gain
from transmitters import Fsk, Qpsk, Transmitter, codewords, fifos

MODULATIONS = ("qpsk", "msk")
SLOT_CHIPS = 150
ONE_CORE = {"DOTNET_PROCESSOR_COUNT": "1", "DOTNET_EnableAVX512": "0"}
WIDE_HZ = 17_400

# The bursts that are sent at each SNR.
CURVE = {0: 1000, 1: 1000, 2: 2000, 3: 5000, 3.5: 20_000, 4: 10_000, 5: 5000, 60: 1000}
CONDITIONS: dict[str, dict[str, Any]] = {
    "2.048 samples per symbol": {"ratio": 2.048},
    "DC 40 dB above the noise": {"scene": carrier(40, 0)},
    "gain that swings by ±10 dB in 10,000 chips": {"scene": swinging_gain},
    "bursts 12 to 36 chips apart": {"slot_chips": 48},
}
RADIOS: dict[str, dict[str, Any]] = {
    "index 0.48": {"index": 0.48},
    "index 0.52": {"index": 0.52},
    "BT 0.3": {"bt": 0.3},
    "no filter": {"bt": None},
    "32 bits of preamble, 0xAA": {"preamble": "10" * 16},
    "32 bits of preamble, 0x55": {"preamble": "01" * 16},
    "ramps of 4 bits, and 0.7 of the last bit cut": {"ramp": 4, "cut": 0.7},
    "index 0.52, BT 0.3, 0xAA, ramps and the cut": {
        "index": 0.52, "bt": 0.3, "preamble": "10" * 16, "ramp": 4, "cut": 0.7,
    },
}


class Outcome(NamedTuple):
    bursts: int
    lost: int
    wrong: int
    chips_per_second: float

    def __str__(self) -> str:
        return f"{self.lost / self.bursts:.2%} ({self.wrong})"


def table(*titles: str) -> None:
    print(f"\n| {' | '.join(titles)} |\n| --- |{' ---: |' * (len(titles) - 1)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(str(cell) for cell in cells)} |", flush=True)


class Bench:
    def __init__(self, book: Path, folder: Path) -> None:
        self.book = book
        self.capture = folder / "capture.cf32"
        self.fifos = fifos(book)
        self.ideal: dict[str, Transmitter] = {"qpsk": Qpsk(codewords(book)), "msk": Fsk(self.fifos)}
        self.chips = self.ideal["qpsk"].length

    def trial(self, air: Air, bursts: int, *options: str, **environment: str) -> Outcome:
        write(self.capture, air.pieces(bursts))
        modulation = "msk" if isinstance(air.transmitter, Fsk) else "qpsk"
        heard = receive(self.book, self.capture, air.ratio, "--modulation", modulation, *options, **environment)
        return Outcome(bursts, *score(air, heard.rows), bursts * air.slot_chips / heard.seconds)

    def both(self, bursts: int, snr_db: float, *options: str, **settings: Any) -> list[Outcome]:
        settings = {"slot_chips": SLOT_CHIPS} | settings
        return [self.trial(Air(sender, snr_db, **settings), bursts, *options) for sender in self.ideal.values()]

    def curve(self) -> None:
        table("SNR, dB", "bursts", "QPSK", "MSK")
        outcomes = {}
        for seed, (snr, bursts) in enumerate(CURVE.items()):
            outcomes[snr] = self.both(bursts, snr, seed=100 + seed)
            row(snr, f"{bursts:,}", *outcomes[snr])
        draw("radio-losses.svg", "SNR per chip (dB)", curves_of(outcomes))

    def conditions(self) -> None:
        table("4,000 bursts at 4 dB, with", "QPSK", "MSK")
        for seed, (name, settings) in enumerate(CONDITIONS.items()):
            shared: dict[str, Any] = {"slot_chips": SLOT_CHIPS, "seed": 200 + seed, **settings}
            airs = [Air(sender, 4, **shared) for sender in self.ideal.values()]
            airs[1].ratio *= 2 if "ratio" in settings else 1
            row(name, *(self.trial(air, 4000) for air in airs))

    def radios(self) -> None:
        table("the radio", "2,000 bursts at 5 dB", "500 at 5 to 40 dB")
        for seed, (name, settings) in enumerate(RADIOS.items()):
            shared: dict[str, Any] = {"ratio": 8, "slot_chips": SLOT_CHIPS, "seed": 500 + seed}
            radio = Fsk(self.fifos, **settings)
            row(name, self.trial(Air(radio, 5, **shared), 2000), self.trial(Air(radio, 5, 35, **shared), 500))
        unfiltered = Air(Fsk(self.fifos, bt=None), 4, ratio=8, slot_chips=SLOT_CHIPS, seed=599)
        print(f"\n5,000 bursts at 4 dB with no filter, and --bt off: {self.trial(unfiltered, 5000, '--bt', 'off')}")

    def noise(self) -> None:
        chips = 5_000_000
        random = np.random.default_rng(300)
        write(self.capture, (NOISE_LEVEL * noise(random, 4_000_000, 4) for _ in range(chips // 1_000_000)))
        table("`--false-alarm`", f"allowed in {chips:,} chips", "QPSK", "MSK")
        for rate in ("1e-3", "1e-4", "1e-6"):
            heard = [receive(self.book, self.capture, 4, "--false-alarm", rate, "--modulation", m) for m in MODULATIONS]
            row(rate, f"{float(rate) * chips:,.0f}", *(len(each.rows) for each in heard))

    def foreign(self) -> None:
        table("rows from 500 packets", "QPSK", "MSK")
        for name, rates in {"our bit rate": (1, 1), "0.25 to 1.5 times our bit rate": (0.25, 1.5)}.items():
            for index in (0.5, 1):
                write(self.capture, foreign_packets(500, index, rates, ratio=8, seed=600))
                heard = [receive(self.book, self.capture, 8, "--modulation", each) for each in MODULATIONS]
                row(f"index {index}, {name}", *(len(each.rows) for each in heard))

    def crowds(self) -> None:
        table("load", "bursts", "plain ALOHA", "QPSK", "MSK", "QPSK, all 18 dB", "MSK, all 18 dB")
        outcomes = {}
        for load, bursts in {0.5: 2000, 1: 5000, 1.5: 2000, 2: 4000, 2.5: 1000}.items():
            crowd: dict[str, Any] = {"is_crowd": True, "slot_chips": self.chips / load, "seed": 700}
            outcomes[load] = self.both(bursts, 8, spread_db=20, **crowd)
            equal = map(str, self.both(2000, 18, **crowd)) if load <= 1 else ["", ""]
            row(load, f"{bursts:,}", f"{1 - np.exp(-2 * load):.0%}", *outcomes[load], *equal)
        aloha = {"plain ALOHA": {load: 1 - np.exp(-2 * load) for load in outcomes}}
        draw("radio-crowds.svg", "load (bursts on the air, on average)", curves_of(outcomes) | aloha)

        table("200 senders in a second, within ±17.4 kHz", "QPSK", "MSK")
        for seed in range(5):
            wide: dict[str, Any] = {"is_crowd": True, "slot_chips": CHIP_RATE / 200, "offset": WIDE_HZ / CHIP_RATE}
            heard = self.both(200, 8, "--max-offset", str(WIDE_HZ), spread_db=20, ratio=10, seed=seed, **wide)
            row(f"seed {seed}", *heard)

    def rough(self) -> None:
        table("300 bursts, `--false-alarm 1e-12`", "QPSK, 20 dB", "MSK, 20 dB", "QPSK, 35 dB", "MSK, 35 dB")
        for seed, (name, fault) in enumerate(FAULTS.items()):
            pairs = [self.both(300, snr, "--false-alarm", "1e-12", fault=fault, seed=800 + seed) for snr in (20, 35)]
            row(name, *pairs[0], *pairs[1])
        table("500 bursts, with a carrier", "QPSK", "MSK")
        for frequency in (0.01, -0.3):
            row(f"14 dB; a steady 12 dB at {frequency}", *self.both(500, 14, scene=carrier(12, frequency), seed=900))

        # A slot of 400 chips has its burst anywhere in its middle half, so the pause meets only some of the bursts.
        for frequency in (0, 0.002):
            gated = carrier(30, frequency, on_chips=300, period_chips=400, delay=274)
            row(f"12 dB; 30 dB at {frequency}, with pauses", *self.both(500, 12, scene=gated, slot_chips=400, seed=901))

    def speed(self) -> None:
        narrow: dict[str, tuple[int, dict[str, Any]]] = {
            "noise alone": (8000, {"snr_db": -np.inf}),
            "a burst at 4 dB per 250 chips": (8000, {"snr_db": 4}),
            "a burst at 20 dB per 250 chips": (8000, {"snr_db": 20}),
            "a burst at 20 dB per 48 chips": (8000, {"snr_db": 20, "slot_chips": 48}),
        }
        wide: dict[str, Any] = {"ratio": 10, "offset": WIDE_HZ / CHIP_RATE, "is_crowd": True}
        table("chips per CPU second", "QPSK", "MSK")
        for name, (bursts, settings) in narrow.items():
            self.speed_row(name, bursts, settings)
        self.speed_row("±17.4 kHz, noise alone", 2000, {"snr_db": -np.inf, **wide}, "--max-offset", str(WIDE_HZ))
        busy = {"snr_db": 8, "spread_db": 20, **wide}
        self.speed_row("±17.4 kHz, 100 bursts per second", 2000, busy, "--max-offset", str(WIDE_HZ))

    def speed_row(self, name: str, bursts: int, settings: dict[str, Any], *options: str) -> None:
        outcomes = [self.trial(Air(sender, **settings), bursts, *options, **ONE_CORE) for sender in self.ideal.values()]
        row(name, *(f"{round(outcome.chips_per_second, -3):,.0f}" for outcome in outcomes))

    def offsets(self) -> None:
        table("`--max-offset`, of the chip rate; 2,000 bursts at 4 dB", "QPSK", "MSK")
        for seed, offset in enumerate((0.1, 1)):
            options = ["--max-offset", str(offset * CHIP_RATE)]
            row(f"{offset:.0%}", *self.both(2000, 4, *options, offset=offset, ratio=8, seed=400 + seed))


def curves_of(outcomes: dict[Any, list[Outcome]]) -> dict[str, dict[float, float]]:
    return {
        name.upper(): {x: pair[which].lost / pair[which].bursts for x, pair in outcomes.items() if pair[which].lost}
        for which, name in enumerate(MODULATIONS)
    }


def draw(path: str, x_title: str, curves: dict[str, dict[float, float]]) -> None:
    try:
        from matplotlib import rcParams
        from matplotlib.figure import Figure
    except ImportError:
        return
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "svce"})
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    for (name, curve), colour in zip(curves.items(), ("#0072B2", "#D55E00", "#777777")):
        axes.semilogy(list(curve), list(curve.values()), "o-", color=colour, label=name)
    axes.set(xlabel=x_title, ylabel="fraction of bursts lost")
    axes.grid(color="#e1e1e1")
    axes.legend()
    figure.savefig(path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    PARTS = ["curve", "conditions", "radios", "noise", "foreign", "crowds", "rough", "speed", "offsets"]
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(PARTS):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(sys.argv[1]), Path(scratch))
        for part in sys.argv[2:] or PARTS:
            getattr(bench, part)()
