#!/usr/bin/env python3
"""Measures what the standard vectors and the stream check catch, with yosys's mutants of the Verilog cores.

One netlist holds every mutant, and a plusarg selects one, so Verilator compiles only twice.
See docs/results/vectors.md.
"""
import re
import sys
from collections import Counter
from pathlib import Path

from mutants import CODEBOOKS, COMPARISON_SECONDS, measure, parse_arguments, run, succeeds

SELECT_BITS = 16
DEFAULT_SAMPLE = 1000

# The time-out for one block, in clocks.
PATIENCE = 5000

# The masks of the stages that each wrapper shows: the samples, and the message with erased.
RESULT_STAGES = {"encoder": "16'h0002", "decoder": "16'h0240"}

# The transmitter gets this share of the mutants, as it is far smaller.
ENCODER_SHARE = 0.2


def substitute(path: Path, pattern: str, replacement: str) -> None:
    text, count = re.subn(pattern, replacement, path.read_text(), flags=re.DOTALL)
    assert count > 0, f"{path.name} has no {pattern}"
    path.write_text(text)


def mutate(folder: Path, core: str, count: int, first: int, seed: int) -> list[str]:
    """Writes a core's netlist with mutants numbered from first, and has its wrapper select one. Returns the mutants."""
    sources = " ".join(path.name for path in sorted(folder.glob("svc_*.v")))
    prepare = [
        f"read_verilog {sources}",
        f"prep -flatten -top svc_{core}",
        f"delete -output svc_{core}/tap_*",
        "opt_clean -purge",
        f"mutate -list {count} -seed {seed} -o {core}.list",
        f"write_rtlil {core}.il",
    ]
    run(folder, "yosys", "-q", "-p", "; ".join(prepare))
    mutants = (folder / f"{core}.list").read_text().splitlines()
    commands = [f"{mutant} -ctrl selected {SELECT_BITS} {first + index}" for index, mutant in enumerate(mutants)]
    script = [f"read_rtlil {core}.il", *commands, "opt_clean -purge", f"write_verilog -noattr netlist_{core}.v"]
    (folder / f"{core}.ys").write_text("\n".join(script))
    run(folder, "yosys", "-q", "-s", f"{core}.ys")
    return mutants


def select_in_wrapper(folder: Path, core: str) -> None:
    wrapper = folder / f"svc_dut_{core}.v"
    selector = f'reg [{SELECT_BITS - 1}:0] selected; initial if (!$value$plusargs("mutant=%d", selected)) $stop;'
    substitute(wrapper, r"assign stages = 16'h\w+;", f"assign stages = {RESULT_STAGES[core]}; {selector}")
    substitute(wrapper, r"\.clk\(clk\),", ".clk(clk), .selected(selected),")
    if core == "decoder":
        substitute(wrapper, r",\s*\.tap_matched\(.*\.tap_v_valid\(tap_v_valid\)", "")


def compile_bench(folder: Path, name: str, *defines: str) -> None:
    sources = [str(path) for pattern in ("netlist_*.v", "svc_dut_*.v", "sim/*.v") for path in folder.glob(pattern)]
    options = ["--binary", "-Wno-fatal", "-Wno-lint", "-MAKEFLAGS", "OPT_FAST=-O1 OPT_GLOBAL=-O1", "--Mdir", name]
    run(folder, "verilator", *options, f"-DSVC_PATIENCE={PATIENCE}", *defines, f"-I{name}", "--top-module", "svc_bench",
        "-o", "bench", *sources)


def passes(folder: Path, name: str, mutant: int) -> bool:
    bench = f"./bench +mutant={mutant} +verilator+rand+reset+2 +verilator+seed+1"
    return succeeds(folder / name, f"ulimit -c 0 -t {COMPARISON_SECONDS}; {bench} | grep ^PASS")


def main() -> int:
    args = parse_arguments(__doc__, CODEBOOKS)

    def judge_all(folder: Path, options: str) -> Counter[str]:
        run(folder, args.svce, "design", *options.split(), "-o", "book.json")
        run(folder, args.svce, "emit", "book.json", "--format", "hdl", "-o", ".")
        vectors = [args.svce, "vectors", "book.json", "--format", "mem", "--operations", "encode,ml"]
        run(folder, *vectors, "-o", "standard")
        run(folder, *vectors, "-o", "long", "--seed", "2", "--count", str(args.blocks))
        sample = args.sample or DEFAULT_SAMPLE
        mutants = mutate(folder, "encoder", max(1, round(sample * ENCODER_SHARE)), 1, args.seed)
        mutants += mutate(folder, "decoder", sample - len(mutants), 1 + len(mutants), args.seed)
        for core in RESULT_STAGES:
            select_in_wrapper(folder, core)
        substitute(folder / "sim/svc_traffic.v", r"PATIENCE = \d+", f"PATIENCE = {PATIENCE}")
        substitute(folder / "sim/svc_vector_file.v", r"errors = errors \+ 1;", "$finish;")
        compile_bench(folder, "long", "-DSVC_SHORT_BLOCKS")

        # As under verify, the vectors get stalls, but no reset and no early input.
        substitute(folder / "sim/svc_traffic.v", r"waivers\[[02]\]", "1'b1")
        compile_bench(folder, "standard")
        assert passes(folder, "standard", 0) and passes(folder, "long", 0), "the right cores must pass"

        counts: Counter[str] = Counter()
        for number, mutant in enumerate(mutants, 1):
            outcome = "caught"
            if passes(folder, "standard", number):
                outcome = "no difference" if passes(folder, "long", number) else "escaped"
            counts[outcome] += 1
            if outcome == "escaped" or (args.verbose and outcome == "no difference"):
                print(f"  {outcome}: {mutant}", flush=True)
        return counts

    return measure(args.codebooks, judge_all)


if __name__ == "__main__":
    sys.exit(main())
