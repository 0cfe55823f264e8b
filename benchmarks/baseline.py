#!/usr/bin/python3
"""The Rayleigh link for 11 bits on 25 chips in batched NumPy. Prints nanoseconds per block."""

import time

import numpy as np

CHIPS, COLUMNS, MESSAGES, BLOCKS = 25, 65, 2048, 4096
random = np.random.default_rng(0)
matrix = np.sign(random.standard_normal((CHIPS, COLUMNS))).astype(np.float32)
b_of, a_of = (index[:MESSAGES] for index in np.tril_indices(COLUMNS, -1))
codebook = np.ascontiguousarray(np.sqrt(0.5) * (matrix.T[a_of] + 1j * matrix.T[b_of]), np.complex64)


def complex_normal(power: float) -> np.ndarray:
    parts = random.standard_normal((BLOCKS, 2 * CHIPS), np.float32)
    parts *= np.float32(np.sqrt(power / 2))
    return parts.view(np.complex64)


def count_errors() -> int:
    messages = random.integers(0, MESSAGES, BLOCKS)
    fading = complex_normal(1)
    matched = np.conj(fading) * (fading * codebook[messages] + complex_normal(0.5))
    u, v = matched.real.copy() @ matrix, matched.imag.copy() @ matrix
    leaders = np.maximum.accumulate(u[:, :-1], axis=1)
    leaders[:, -1] = leaders[:, a_of[-1]]  # the last column runs out of messages
    b = 1 + np.argmax(leaders + v[:, 1:], axis=1)
    a = np.argmax(u == leaders[np.arange(BLOCKS), b - 1, None], axis=1)
    return int(np.count_nonzero((a != a_of[messages]) | (b != b_of[messages])))


def seconds() -> float:
    start = time.perf_counter()
    count_errors()
    return time.perf_counter() - start


print(f"{min(seconds() for _ in range(40)) / BLOCKS * 1e9:.0f}")
