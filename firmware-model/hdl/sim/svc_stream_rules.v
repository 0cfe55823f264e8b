// Drives one core, and checks the rules of its streams. It needs no vectors: each block must give what the same input
// gave when nothing stalled. The first breach ends the check, with a line that names the rule and the clock.
//
// WAIVES lists the rules that the core does not promise: overlap, valid, reset, tlast, mask or latency.
`timescale 1ns / 1ps
`default_nettype none

module svc_stream_rules #(
    parameter NAME = "",
    parameter [8*64-1:0] WAIVES = "",
    parameter INPUTS = 1, // transfers per block
    parameter OUTPUTS = 1,
    parameter IS_ENCODER = 0,
    parameter [63:0] INPUT_MASK = ~64'd0, // the bits of an input that count
    parameter PATIENCE = 1000000, // the time-out for one block, in clocks
    parameter SWEEP_CLOCKS = 1000000 // the approximate limit on each sweep of resets or early tlasts, in clocks
) (
    input wire clk,
    input wire is_present,

    output reg rst,
    output reg [63:0] s_data,
    output reg s_valid,
    input wire s_ready,
    output reg s_last,
    input wire [63:0] m_data, // with 0 in the stages that the core hides
    input wire m_valid,
    output reg m_ready,
    input wire m_last,

    output wire waives_overlap,
    output wire waives_valid,
    output wire waives_reset,
    output reg failed,
    output reg done
);
    function waives(input [8*8-1:0] rule, input integer letters);
        integer at;
        begin
            waives = 1'b0;
            for (at = 0; at <= 64 - letters; at = at + 1)
                waives = waives || ((WAIVES >> (8 * at)) ^ {448'b0, rule}) << (8 * (64 - letters)) == 512'b0;
        end
    endfunction

    localparam WAIVES_OVERLAP = waives("overlap", 7), WAIVES_VALID = waives("valid", 5);
    localparam WAIVES_RESET = waives("reset", 5), WAIVES_LATENCY = waives("latency", 7);
    localparam WAIVES_TLAST = waives("tlast", 5), WAIVES_MASK = waives("mask", 4);
    assign {waives_overlap, waives_valid, waives_reset} = {WAIVES_OVERLAP, WAIVES_VALID, WAIVES_RESET};

    localparam BLOCKS = 4; // different inputs; the second is all zeros
    localparam LONG_STALL = 1100; // in clocks: longer than any 10-bit time-out

    // The phases, in order. Each runs a number of trials, and a trial ends with one whole block.
    localparam REFERENCE = 0, REPEAT = 1, LATE_READY = 2, OVERLAP = 3, SHORT_STALLS = 4, LONG_STALLS = 5;
    localparam MASK = 6, NO_TLAST = 7, EARLY_TLAST = 8, RESET = 9, FINISHED = 10;

    integer clock = 0, phase = REFERENCE, trial = 0, block = 0;
    integer elapsed = 0, taken = 0, given = 0; // the clocks, inputs and outputs of this block
    integer stalled = 0; // the clocks so far of a long stall
    integer first_input = 0, latency = -1, duration = 1; // in clocks, with no stalls
    reg is_dropping = 1'b0; // a reset or an early tlast is to drop this block
    reg was_reset = 1'b1, waited = 1'b0, has_been_valid = 1'b0;
    reg [64:0] held;
    reg [63:0] expected [0:BLOCKS*OUTPUTS-1];
    reg [63:0] noise = 64'd1;

    initial {rst, s_valid, s_last, m_ready, failed, done, s_data} = {1'b1, 69'b0};

    function [63:0] mix(input [63:0] seed);
        begin
            mix = (seed + 64'd1) * 64'h9e3779b97f4a7c15;
            mix = (mix ^ (mix >> 31)) * 64'hbf58476d1ce4e5b9;
            mix = mix ^ (mix >> 29);
        end
    endfunction

    // A sweep tries every place if its clocks allow, and otherwise evenly spaced places.
    function integer sweep_trials(input integer places);
        begin
            sweep_trials = 2 + SWEEP_CLOCKS / (2 * duration);
            if (sweep_trials > places)
                sweep_trials = places;
        end
    endfunction

    function integer sweep_place(input integer places);
        sweep_place = sweep_trials(places) > 1 ? trial * (places - 1) / (sweep_trials(places) - 1) : 0;
    endfunction

    function integer trials(input integer of_phase);
        case (of_phase)
            REFERENCE, REPEAT, SHORT_STALLS: trials = BLOCKS;
            LATE_READY: trials = WAIVES_VALID ? 0 : 1;
            OVERLAP: trials = WAIVES_OVERLAP ? 0 : 2;
            LONG_STALLS: trials = 3;
            MASK: trials = IS_ENCODER && !WAIVES_MASK ? BLOCKS : 0;
            NO_TLAST: trials = IS_ENCODER || WAIVES_TLAST ? 0 : 2;
            EARLY_TLAST: trials = IS_ENCODER || WAIVES_TLAST ? 0 : sweep_trials(INPUTS - 1);
            RESET: trials = WAIVES_RESET ? 0 : sweep_trials(duration);
            default: trials = 1;
        endcase
    endfunction

    task breach(input [8*72-1:0] rule);
        begin
            if (!failed)
                $display("%0s: BREACH at clock %0d: %0s", NAME, clock, rule);
            failed = 1'b1;
        end
    endtask

    // A wrong or missing output breaks the rule that the phase tests.
    task breach_of_phase;
        case (phase)
            REFERENCE: breach("a block must give its output, but the core hangs");
            REPEAT: breach("a block's output must not depend on the blocks before it");
            OVERLAP: breach("an input must be ignored while s_axis_tready is low (overlap)");
            MASK: breach("the bits past the message must be ignored (mask)");
            NO_TLAST: breach("a whole block must not need s_axis_tlast (tlast)");
            EARLY_TLAST: breach("an early s_axis_tlast must drop the block (tlast)");
            RESET: breach("one clock of rst must drop the block (reset)");
            default: breach("a stall on either side must not change the output");
        endcase
    endtask

    task check_handshakes;
        begin
            if (^{m_valid, s_ready} === 1'bx)
                breach("m_axis_tvalid and s_axis_tready must be 0 or 1 after a reset");
            if (waited && (!m_valid || {m_last, m_data} !== held))
                breach("an output must hold until it is taken");
            if (taken == INPUTS && s_ready && !WAIVES_OVERLAP && !(m_valid && m_ready && given == OUTPUTS - 1)) begin
                if (phase > OVERLAP)
                    breach_of_phase;
                breach("s_axis_tready must be low until the last output is taken (overlap)");
            end
            if (m_valid && taken + {31'b0, s_valid && s_ready} < INPUTS) begin
                if (phase >= NO_TLAST)
                    breach_of_phase;
                breach("an output must follow a whole block of input");
            end
            if (m_valid && !has_been_valid && phase == LATE_READY && elapsed > 2 * duration + LONG_STALL)
                breach("m_axis_tvalid must not wait for m_axis_tready (valid)");
            if (elapsed > PATIENCE + 4 * LONG_STALL)
                breach_of_phase;
        end
    endtask

    task check_latency;
        begin
            if (latency >= 0 && latency != clock - first_input)
                breach("every block must have the same latency (latency)");
            latency = clock - first_input;
        end
    endtask

    task check_output;
        begin
            if (phase == REFERENCE)
                expected[block * OUTPUTS + given] = m_data;
            if (m_data !== expected[block * OUTPUTS + given])
                breach_of_phase;
            if (IS_ENCODER && m_last !== (given == OUTPUTS - 1)) begin
                if (phase == RESET)
                    breach_of_phase;
                breach("m_axis_tlast must mark a block's last chip and no other");
            end
        end
    endtask

    task start_block(input integer next);
        begin
            block = next % BLOCKS;
            elapsed = 0;
            taken = 0;
            given = 0;
            stalled = 0;
            has_been_valid = 1'b0;
            is_dropping = 1'b0;
        end
    endtask

    task report_waivers;
        begin
            if (WAIVES_OVERLAP) $display("%0s: WAIVED: overlap", NAME);
            if (WAIVES_VALID) $display("%0s: WAIVED: valid", NAME);
            if (WAIVES_RESET) $display("%0s: WAIVED: reset", NAME);
            if (WAIVES_TLAST && !IS_ENCODER) $display("%0s: WAIVED: tlast", NAME);
            if (WAIVES_MASK && IS_ENCODER) $display("%0s: WAIVED: mask", NAME);
            if (WAIVES_LATENCY) $display("%0s: WAIVED: latency", NAME);
            if (!WAIVES_RESET && trials(RESET) < duration)
                $display("%0s: SAMPLED: a reset at %0d of a block's %0d clocks", NAME, trials(RESET), duration);
        end
    endtask

    task start_trial;
        begin
            if (phase == REFERENCE && elapsed > duration)
                duration = elapsed;
            trial = trial + 1;
            while (trial >= trials(phase)) begin
                phase = phase + 1;
                trial = 0;
            end
            start_block(phase == REFERENCE ? trial : phase == REPEAT ? block + BLOCKS - trial : block + 1);
            is_dropping = phase == EARLY_TLAST || phase == RESET;
            if (phase == FINISHED)
                report_waivers;
        end
    endtask

    // Follows the transfers of this clock.
    task observe;
        begin
            check_handshakes;
            elapsed = elapsed + 1;
            if (s_valid && s_ready) begin
                if (taken == 0)
                    first_input = clock;
                taken = taken + 1;
            end
            if (m_valid && !has_been_valid && phase <= REPEAT && !WAIVES_LATENCY)
                check_latency;
            has_been_valid = has_been_valid || m_valid;
            if (m_valid && m_ready) begin
                check_output;
                given = given + 1;
            end
            if (is_dropping && phase == EARLY_TLAST && s_valid && s_ready && s_last)
                start_block(block + 2);
            else if (given == OUTPUTS)
                start_trial;
        end
    endtask

    // Sets the core's inputs for the next clock. The data and tlast are random while tvalid is low.
    task drive;
        reg pauses, resets, holds_back;
        begin
            noise = mix(noise);
            resets = is_dropping && phase == RESET && elapsed == sweep_place(duration);
            pauses = phase == SHORT_STALLS && trial != 1 && noise[0];
            holds_back = phase == SHORT_STALLS && trial != 0 && noise[2:1] != 2'd0;
            if (phase == LATE_READY)
                holds_back = !has_been_valid && elapsed <= 2 * duration + LONG_STALL;

            // The long stalls come before the last input, at the first output, and at the last output.
            if (phase == LONG_STALLS && stalled < LONG_STALL) begin
                pauses = trial == 0 && taken == INPUTS - 1;
                holds_back = trial != 0 && taken == INPUTS && given == (trial == 1 ? 0 : OUTPUTS - 1);
                if (pauses || (holds_back && (m_valid || WAIVES_VALID)))
                    stalled = stalled + 1;
            end

            rst <= resets;
            m_ready <= !holds_back && !resets;
            if (!s_valid || s_ready || resets || was_reset) begin
                {s_valid, s_last, s_data} <= {1'b0, noise[3], noise};
                if (taken < INPUTS && !pauses && !resets)
                    offer(block, taken);
                else if (taken == INPUTS && phase == OVERLAP && trial == 0)
                    offer((block + 1) % BLOCKS, 0);
            end
        end
    endtask

    task offer(input integer of_block, input integer index);
        begin
            s_valid <= 1'b1;
            s_data <= (of_block == 1 ? 64'd0 : mix({of_block, index}) & INPUT_MASK)
                | (phase != MASK ? 64'd0 : trial == 0 ? ~INPUT_MASK : noise & ~INPUT_MASK);
            s_last <= is_dropping && phase == EARLY_TLAST
                ? index == sweep_place(INPUTS - 1)
                : index == INPUTS - 1 && phase != NO_TLAST;
        end
    endtask

    always @(posedge clk) begin
        if (!done) begin
            clock = clock + 1;
            was_reset = rst;
            if (rst)
                start_block(clock == 1 ? 0 : block + 2);
            else if (is_present)
                observe;
            waited = !rst && m_valid && !m_ready;
            held = {m_last, m_data};
            drive;
            done <= failed || phase == FINISHED || (!rst && !is_present);
        end
    end
endmodule

`default_nettype wire
