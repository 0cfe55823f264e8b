# make           builds build/icebreaker.bin, the agent and the cores for an iCEBreaker
# make flash     writes it to the board
# make bench     runs the test bench in Icarus, on the folder VECTORS from svce vectors --format mem
# make size      LUTs, RAMs, multipliers and clock of the decoder on an iCE40 UP5K; CORE=encoder for the transmitter
# make netlist   writes the synthesised agent to build/netlist, for svce verify --sources
# make lint      Verilator's -Wall

CORE ?= decoder
VECTORS ?= vectors
SEED ?= 1
SOURCES = $(wildcard *.v)
BOARD = boards/icebreaker/svc_icebreaker.v
SYNTHESISE = synth_ice40 -dsp
PLACE = nextpnr-ice40 --quiet --up5k --package sg48 --seed $(SEED)
CELLS ?= $(dir $(shell command -v yosys))../share/yosys/ice40/cells_sim.v

# Icarus goes on after $error or a failed assertion, and ends with status 0. This awk program fails the bench instead.
VERDICT = /^(ERROR|FATAL): / { failed = 1 } \
	/^PASS/ { passed = !failed; if (failed) $$0 = "FAIL: one of the checks in the design failed" } \
	{ print; fflush() } END { exit !passed }

# $(call need,PROGRAM,PACKAGE)
need = @command -v $(1) >/dev/null || { echo "$(1) is not on the PATH. On Debian or Ubuntu: apt install $(2)" >&2; exit 3; }

# Always rebuilt, since a stale bitstream would hold the wrong codebook.
.PHONY: bitstream flash bench size netlist lint clean

bitstream: | build
	$(call need,yosys,yosys)
	$(call need,nextpnr-ice40,nextpnr-ice40)
	$(call need,icepack,fpga-icestorm)
	rm -f build/icebreaker.bin
	yosys -q -p '$(SYNTHESISE) -top svc_icebreaker -json build/icebreaker.json' $(SOURCES) $(BOARD)
	$(PLACE) --freq 12 --pcf boards/icebreaker/pins.pcf --json build/icebreaker.json --asc build/icebreaker.asc \
		--log build/icebreaker.log
	icepack build/icebreaker.asc build/icebreaker.bin
	@awk -f size/report.awk build/icebreaker.log

flash: bitstream
	$(call need,iceprog,fpga-icestorm)
	iceprog build/icebreaker.bin

bench: | build
	$(call need,iverilog,iverilog)
	@test -f "$(VECTORS)/vectors.vh" || { echo "first run: svce vectors BOOK --format mem -o $(VECTORS)" >&2; exit 2; }
	iverilog -I . -I "$(VECTORS)" $(DEFINES) -s svc_bench -o build/bench.vvp $(SOURCES) sim/*.v
	bench="$$PWD/build/bench.vvp" && cd "$(VECTORS)" && vvp -N "$$bench" | awk '$(VERDICT)'

size: | build
	$(call need,yosys,yosys)
	$(call need,nextpnr-ice40,nextpnr-ice40)
	yosys -q -p '$(SYNTHESISE) -top svc_$(CORE); tee -q -o build/$(CORE).cells stat' $(SOURCES)
	@awk -f size/report.awk build/$(CORE).cells
	yosys -q -p '$(SYNTHESISE) -top svc_$(CORE)_pins -json build/$(CORE).json' $(SOURCES) size/svc_$(CORE)_pins.v
	$(PLACE) --freq 36 --timing-allow-fail --pcf size/pins.pcf --json build/$(CORE).json --log build/$(CORE).log
	@awk -f size/report.awk build/$(CORE).log

netlist: | build
	$(call need,yosys,yosys)
	mkdir -p build/netlist
	yosys -q -p '$(SYNTHESISE) -top svc_agent; splitnets; write_verilog -noattr build/netlist/svc_agent.v' $(SOURCES)
	{ echo '`define NO_ICE40_DEFAULT_ASSIGNMENTS'; cat "$(CELLS)"; } > build/netlist/cells.v

lint:
	$(call need,verilator,verilator)
	verilator --lint-only -Wall --default-language 1364-2001 --top-module svc_icebreaker $(SOURCES) $(BOARD)

build:
	mkdir -p build

clean:
	rm -rf build
