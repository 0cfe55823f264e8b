#!/usr/bin/env bash
# Measures the Verilog cores on an iCE40 UP5K, for the table in docs/results/fpga.md, and exits with status 1 if a limit is
# missed. It needs svce, make, iverilog, yosys, nextpnr-ice40 and icepack on the PATH. SEED=N changes the placement.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
status=0

# The first number that the pattern finds in a file.
figure() { sed -nE "s/$1/\\1/p" "$2" | head -n 1; }

within() {
    local what=$1 value=$2 relation=$3 limit=$4 verdict=met
    awk "BEGIN { exit !($value $relation $limit) }" || { verdict=MISSED; status=1; }
    echo "$what: $value (limit $limit, $verdict)"
}

measure() {
    local mapping=$1 most_clocks=$2 chips=25
    echo "== 11 bits on $chips chips, $mapping"
    svce design --bits 11 --chips "$chips" --mapping "$mapping" -o "$mapping.json" >/dev/null
    svce emit "$mapping.json" --format hdl -o "$mapping"
    svce vectors "$mapping.json" --format mem --count 0 -o "$mapping/vectors"
    echo "-- transmitter"
    make -s -C "$mapping" size CORE=encoder
    echo "-- decoder"
    make -s -C "$mapping" size | tee size.txt
    make -s -C "$mapping" bench | tee bench.txt
    within "decoder LUTs" "$(figure '^synthesised: ([0-9]+) LUTs.*' size.txt)" '<=' 2200
    within "decoder MHz" "$(figure '^placed: .* ([0-9.]+) MHz' size.txt)" '>=' 36
    local after_last_chip
    after_last_chip=$(figure '^ml: .* to ([0-9]+) clocks.*' bench.txt)
    within "clocks from the first chip" "$((after_last_chip + chips - 1))" '<=' "$most_clocks"
    echo "-- both, with the agent and the UART"
    make -s -C "$mapping" bitstream
}

measure grouped 350
measure colex 160
exit "$status"
