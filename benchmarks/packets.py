#!/usr/bin/env python3
"""The tables of docs/results/packets.md.

usage: packets.py BOOK_11_24 BOOK_16_48 [PART]...     with svce on the PATH, and NumPy
The parts are curve, plain, radios, crowds, rough and wrong. The last takes about half an hour, and the others less.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from air import Air, receive, score, write
from energy import CRC_BITS, PREAMBLE_BITS, SYNC_BITS, packet_loss, snr_at_target
from impairments import FAULTS, carrier
from radio import ONE_CORE, RADIOS, Outcome, row, table
from transmitters import Fsk, Qpsk, Transmitter, codewords, fifos

PAYLOADS = 4096
PAUSE_CHIPS = 200
RUN_PACKETS = 10_000

# For each codebook: the SNR of its target, and the SNR at which the CRC meets the most wrong messages.
TARGET_DB = (3.5, 1)
WORST_DB = (-1.5, -3.3)


class Link:
    """Random payloads of one size on one codebook, which are sent on network 0."""

    def __init__(self, book: Path, folder: Path, size: int = 8) -> None:
        self.book = book
        self.capture = folder / "capture.cf32"
        self.options = ["--packet-bytes", str(size)]
        random = np.random.default_rng(size)
        payloads = sorted({random.bytes(size).hex() for _ in range(PAYLOADS)})
        self.numbers = {int(payload, 16): number for number, payload in enumerate(payloads)}
        self.qpsk = Qpsk(codewords(book, [*payloads, *self.options]))
        self.fifos = fifos(book, [*payloads, *self.options])

    def fsk(self, **settings: Any) -> Fsk:
        return Fsk(self.fifos, **settings)

    def trial(self, sender: Transmitter, packets: int, snr_db: float, **settings: Any) -> Outcome:
        settings.setdefault("slot_chips", sender.length + PAUSE_CHIPS)
        air = Air(sender, snr_db, **settings)
        write(self.capture, air.pieces(packets))
        return self.hear(air, network=0)

    def both(self, packets: int, snr_db: float, **settings: Any) -> list[Outcome]:
        senders: list[Transmitter] = [self.qpsk, self.fsk()]
        return [self.trial(sender, packets, snr_db, **settings) for sender in senders]

    def hear(self, air: Air, network: int) -> Outcome:
        modulation = "msk" if isinstance(air.transmitter, Fsk) else "qpsk"
        options = [*self.options, "--modulation", modulation, "--network", str(network)]
        heard = receive(self.book, self.capture, air.ratio, *options, **ONE_CORE)
        rows = [[sample, self.numbers.get(int(payload), -1)] for sample, payload, *_ in heard.rows]
        return Outcome(len(air.sent), *score(air, rows), len(air.sent) * air.slot_chips / heard.seconds)


class Bench:
    def __init__(self, books: list[Path], folder: Path) -> None:
        self.books = books
        self.folder = folder
        self.links = [Link(book, folder) for book in books]

    def curve(self) -> None:
        table("SNR, dB", "11/24, QPSK", "11/24, MSK", "SNR, dB", "16/48, QPSK", "16/48, MSK")
        short, long = self.links
        for seed, (one, other) in enumerate([(-1, -3), (0, -2), (0.5, -1.5), (1, -1), (2, 0), TARGET_DB]):
            row(one, *short.both(2000, one, seed=100 + seed), other, *long.both(1000, other, seed=100 + seed))

    def plain(self) -> None:
        table("8 bytes in a plain FSK packet", "bits on the air", "SNR for 1% lost, dB")
        bits = PREAMBLE_BITS + SYNC_BITS + 64 + CRC_BITS
        for name, is_coherent, start_db in (("non-coherent", False, 17), ("coherent", True, 12)):
            row(name, bits, f"{snr_at_target(lambda snr: packet_loss(bits, snr, is_coherent), start_db):.1f}")

    def radios(self) -> None:
        table("1,000 packets in MSK", *(f"{name} at {db} dB" for name, db in zip(("11/24", "16/48"), TARGET_DB)))
        radios = RADIOS | {"index 0.46": {"index": 0.46}}
        for seed, (name, settings) in enumerate(radios.items()):
            pairs = zip(self.links, TARGET_DB)
            row(name, *(link.trial(link.fsk(**settings), 1000, db, seed=200 + seed) for link, db in pairs))
        for size in (1, 32):
            pairs = zip((Link(book, self.folder, size) for book in self.books), TARGET_DB)
            row(f"{size} bytes, index 0.52", *(link.trial(link.fsk(index=0.52), 1000, db) for link, db in pairs))

    def crowds(self) -> None:
        table("2,000 packets on 11/24", "plain ALOHA", "QPSK", "MSK", "chips per CPU second in MSK")
        link = self.links[0]
        cases = {
            "load 0.5": (0.5, 8, 20),
            "load 1": (1, 8, 20),
            "load 2": (2, 8, 20),
            "load 3": (3, 8, 20),
            "load 1, all at 18 dB": (1, 18, 0),
            "load 1, all at 3.5 dB": (1, 3.5, 0),
        }
        for name, (load, snr_db, spread_db) in cases.items():
            crowd: dict[str, Any] = {"is_crowd": True, "slot_chips": link.qpsk.length / load, "spread_db": spread_db}
            qpsk, msk = link.both(2000, snr_db, seed=300, **crowd)
            row(name, f"{1 - np.exp(-2 * load):.0%}", qpsk, msk, f"{round(msk.chips_per_second, -3):,.0f}")
        crowd = {"is_crowd": True, "slot_chips": link.qpsk.length, "spread_db": 20, "seed": 300}
        name, settings = list(RADIOS.items())[-1]
        row(f"load 1; {name}", "86%", "", link.trial(link.fsk(**settings), 2000, 8, **crowd), "")

    def rough(self) -> None:
        # These two faults are defined over the length of one codeword.
        faults = {name: fault for name, fault in FAULTS.items() if "chirp" not in name and "falls" not in name}
        table("200 packets on 11/24", "QPSK, 20 dB", "MSK, 20 dB", "QPSK, 35 dB", "MSK, 35 dB")
        link = self.links[0]
        scenes: dict[str, dict[str, Any]] = {name: {"fault": fault} for name, fault in faults.items()}
        scenes["a steady carrier of 20 dB in the band"] = {"scene": carrier(20, 0.01)}
        for seed, (name, settings) in enumerate(scenes.items()):
            row(name, *(each for db in (20, 35) for each in link.both(200, db, seed=400 + seed, **settings)))

    def wrong(self) -> None:
        table("100,000 packets in MSK", "SNR, dB", "lost", "wrong payloads", "rows on another network")
        for name, link, snr_db in zip(("11/24", "16/48"), self.links, WORST_DB):
            own, other = [], []
            for run in range(10):
                air = Air(link.fsk(), snr_db, slot_chips=link.qpsk.length + PAUSE_CHIPS, seed=500 + run)
                write(link.capture, air.pieces(RUN_PACKETS))
                own.append(link.hear(air, network=0))
                other.append(link.hear(air, network=1 + run))
            lost = sum(each.lost for each in own) / sum(each.bursts for each in own)
            rows = sum(each.bursts - each.lost + each.wrong for each in other)
            row(name, snr_db, f"{lost:.0%}", sum(each.wrong for each in own), rows)


if __name__ == "__main__":
    PARTS = ["curve", "plain", "radios", "crowds", "rough", "wrong"]
    if len(sys.argv) < 3 or not set(sys.argv[3:]) <= set(PARTS):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench([Path(book) for book in sys.argv[1:3]], Path(scratch))
        for part in sys.argv[3:] or PARTS:
            getattr(bench, part)()
