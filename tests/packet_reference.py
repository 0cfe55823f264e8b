#!/usr/bin/env python3
"""Prints tests/golden/packet-v1.csv, or with the argument "vectors" tests/golden/vectors-v3.json.

It follows docs/packets.md and docs/files.md, and shares no code with the model or the firmware.
"""
import binascii
import json
import random
import struct
import sys
from pathlib import Path

# The golden codebooks by their bits: the file, and each message's I and Q column.
BOOKS = {
    2: ("example-v1.json", [(0, 1), (0, 2), (1, 2), (0, 3)]),
    4: ("grouped-v1.json", [(6 * g + i, 6 * g + 4 + q) for g in range(2) for i in range(4) for q in range(2)]),
}


def messages_of(payload: bytes, network: int, bits: int) -> list[int]:
    crc = binascii.crc_hqx(payload, 0xFFFF - network * 0x9E37 % 0x10000)
    text = "".join(f"{byte:08b}" for byte in payload) + f"{crc:016b}"
    text += "0" * (-len(text) % bits)
    half = (bits + 1) // 2
    messages = []
    for position in range(len(text) // bits):
        x = (int(text[position * bits:(position + 1) * bits], 2) + 0x9E37 * (position + 1)) % 2**bits
        x ^= x >> half
        x = x * 0x6D2B % 2**bits
        messages.append(x ^ x >> half)
    return messages


def fifo_of(messages: list[int], bits: int) -> str:
    """Picks each tone so that it turns a phasor to the next sign, with no use of the precoder's XOR."""
    name, supports = BOOKS[bits]
    rows = json.loads((Path(__file__).parent / "golden" / name).read_text())["matrix"]
    signs = "++++" + "".join(row[column] for message in messages for row in rows for column in supports[message])
    signs += "++++" + "+" * (-(len(signs) + 4) % 8)
    phase, tones = 1j, ""
    for k, sign in enumerate(signs):
        target = (1j if k % 2 else 1) * (1 if sign == "+" else -1)
        tones += "1" if phase * 1j == target else "0"
        phase = target
    return f"{int(tones, 2):0{len(tones) // 4}x}"


def print_vectors() -> None:
    """Packet vectors for the codebook of 4 bits. Its longest packet has 68 codewords and 103 FIFO bytes."""
    generator = random.Random(2)
    print('[{"format":"svc-vectors","version":3,"fingerprint":"1ff8071d178f08b2"},')
    cases = [(1, 0), (7, 0x8001), (32, 0xFFFF)]
    crc = 0
    for size, network in cases:
        buffer = generator.randbytes(32)
        messages = messages_of(buffer[:size], network, 4)
        codewords = (messages + [0] * 68)[:68]
        fifo = list(bytes.fromhex(fifo_of(messages, 4)).ljust(103, b"\0"))
        values = [8, size, network, *buffer, *codewords, *fifo]
        crc = binascii.crc32(b"golden" + struct.pack(f"<{len(values)}i", *values), crc)
        inputs = {"name": "golden", "operation": "packet", "bytes": size, "network": network, "payload": list(buffer)}
        print(json.dumps({**inputs, "codewords": codewords, "packet": fifo, "crc": crc}, separators=(",", ":")) + ",")
    print(f'{{"count":{len(cases)},"crc":{crc}}}]')


def print_packets() -> None:
    generator = random.Random(1)
    print("bits,network,payload,messages,fifo")
    for bits in range(1, 17):
        for size, network in [(1, 0), (2, 0xFFFF), (2 + bits, 0x8000 >> bits - 1), (32, generator.getrandbits(16))]:
            payload = generator.randbytes(size)
            messages = messages_of(payload, network, bits)
            fifo = fifo_of(messages, bits) if bits in BOOKS else ""
            print(f"{bits},{network},{payload.hex()},{' '.join(map(str, messages))},{fifo}")


if __name__ == "__main__":
    if sys.argv[1:] == ["vectors"]:
        print_vectors()
    else:
        print_packets()
