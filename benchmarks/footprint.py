#!/usr/bin/env python3
"""Flash, RAM, stack and instruction counts of the C codec on each emulated board, as a Markdown table.

usage: footprint.py BOOK [BOARD...]     with svce on the PATH; CFLAGS defaults to -O2
"""

import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

BOARDS = {
    "cortex-m0": ("arm-none-eabi-", "qemu-system-arm -M microbit -kernel"),
    "cortex-m4": ("arm-none-eabi-", "qemu-system-arm -M mps2-an386 -kernel"),
    "rv32": ("riscv64-unknown-elf-", "qemu-system-riscv32 -M virt -bios none -kernel"),
    "avr": ("avr-", "qemu-system-avr -M uno -bios"),
}
ENTRIES = ["svc_encode", "svc_decode_ml", "svc_decode_mmp"]
BLOCKS = 16  # as in footprint.c


def run(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def make(board: str, *settings: str) -> None:
    run("make", "-s", f"BOARD={board}", f"CFLAGS={os.environ.get('CFLAGS', '-O2')}", *settings)


def flash(board: str, keep: list[str]) -> int:
    """An image of an empty program, plus whatever the kept symbols pull in."""
    Path("empty.c").write_text("#include <stdint.h>\nvoid svc_agent_run(uint16_t window) { (void)window; }\n")
    roots = " ".join(f"-Wl,-u,{symbol}" for symbol in ["svc_matrix", *keep])
    make(board, "SOURCES=empty.c svc_tables.c svc_encode.c svc_decode.c", f"LDFLAGS={roots}", "OUTPUT=size.elf")
    return int(run(BOARDS[board][0] + "size", "size.elf").splitlines()[1].split()[0])


def trace(board: str) -> tuple[list[int], int, list[int]]:
    """Instructions of each marked call, the decoder's working memory, and the stack of each call."""
    make(board, "SOURCES=footprint.c svc_tables.c svc_encode.c svc_decode.c", "OUTPUT=run.elf")
    options = "-display none -monitor none -nic none -serial file:uart.bin -singlestep -d exec,nochain -D /dev/stdout"
    counts: list[int] = []
    inside, previous = False, b""
    with subprocess.Popen([*BOARDS[board][1].split(), "run.elf", *options.split()], stdout=subprocess.PIPE) as qemu:
        assert qemu.stdout is not None
        for line in qemu.stdout:
            symbol = line.rpartition(b"] ")[2].strip()
            if symbol == b"finished":
                break
            if symbol == b"mark" != previous:
                inside = not inside
                counts += [0] * inside
            elif inside and line.startswith(b"Trace") and symbol not in (b"mark", b"svc_agent_run"):
                counts[-1] += 1
            previous = symbol
        qemu.kill()
    memory, *stacks = struct.unpack(f"<{1 + len(ENTRIES) * BLOCKS}H", Path("uart.bin").read_bytes())
    return counts, memory, stacks


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    book, program = Path(sys.argv[1]).resolve(), Path(__file__).resolve().with_suffix(".c")
    shape = json.loads(book.read_text())
    print(f"The matrix takes {shape['columns'] * ((shape['chips'] + 7) // 8)} bytes of flash, on top of the code.\n")
    print("| board | function | code | RAM | stack | instructions |\n| --- | --- | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        run("svce", "emit", str(book), "--format", "firmware", "-o", folder)
        shutil.copy(program, folder)
        os.chdir(folder)
        for board in sys.argv[2:] or BOARDS:
            counts, memory, stacks = trace(board)
            empty = flash(board, [])
            for index, entry in enumerate(ENTRIES):
                calls = slice(index * BLOCKS, (index + 1) * BLOCKS)
                cells = [flash(board, [entry]) - empty, memory if index else 0, max(stacks[calls]), max(counts[calls])]
                print(f"| {board} | `{entry}` | {' | '.join(f'{cell:,}' for cell in cells)} |", flush=True)


if __name__ == "__main__":
    main()
