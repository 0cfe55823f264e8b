// The soft stage. It stores a block's matched values until the shift is known, and then shifts and rounds one chip per
// clock.
//
// The shift leaves a value between -LIMIT - 1 and LIMIT. So rounding and saturation each add at most 1, and the
// 33-bit sum of the specification is never formed.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_soft (
    input wire clk,
    input wire rst,

    input wire [`SVC_MATCHED_BITS-1:0] matched_i,
    input wire [`SVC_MATCHED_BITS-1:0] matched_q,
    input wire [`SVC_CHIP_INDEX_BITS-1:0] matched_chip,
    input wire matched_valid,

    input wire start,
    input wire [4:0] shift, // from two clocks after start

    output reg [`SVC_SOFT_BITS-1:0] soft_i,
    output reg [`SVC_SOFT_BITS-1:0] soft_q,
    output reg soft_valid,
    output wire soft_last
);
    localparam INDEX = `SVC_CHIP_INDEX_BITS;
    localparam MATCHED = `SVC_MATCHED_BITS;
    localparam SOFT = `SVC_SOFT_BITS;
    localparam [SOFT-1:0] LIMIT = {1'b0, {(SOFT - 1){1'b1}}};
    localparam [31:0] LAST_CHIP = `SVC_CHIPS - 1;

    // The shift takes two clocks: by a multiple of 4 bits, and then by 0 to 3 bits. One fractional bit is kept for
    // rounding.
    localparam FINE = SOFT + 1;
    localparam COARSE = FINE + 3;

    function [COARSE-1:0] shift_coarsely(input [MATCHED-1:0] value, input [2:0] fours);
        reg [63:0] extended;
        begin
            extended = {{(63 - MATCHED){value[MATCHED-1]}}, value, 1'b0};
            shift_coarsely = extended[{1'b0, fours, 2'b0} +: COARSE];
        end
    endfunction

    function [FINE-1:0] shift_finely(input [COARSE-1:0] value, input [1:0] ones);
        case (ones)
            2'd0: shift_finely = value[0 +: FINE];
            2'd1: shift_finely = value[1 +: FINE];
            2'd2: shift_finely = value[2 +: FINE];
            2'd3: shift_finely = value[3 +: FINE];
        endcase
    endfunction

    function [SOFT-1:0] round(input [SOFT-1:0] whole, input half);
        reg rounds_up, is_lowest;
        begin
            rounds_up = `SVC_ROUND_NEAREST == 1 && half && whole != LIMIT;
            is_lowest = whole == ~LIMIT;
            round = whole + {{(SOFT - 1){1'b0}}, rounds_up || is_lowest};
        end
    endfunction

    reg [2*MATCHED-1:0] block [0:(1 << INDEX)-1];
    reg [INDEX-1:0] chip;
    reg is_reading;
    wire is_last_chip = chip == LAST_CHIP[INDEX-1:0];

    reg [MATCHED-1:0] kept_i, kept_q;
    reg [COARSE-1:0] coarse_i, coarse_q;
    reg [FINE-1:0] fine_i, fine_q;
    reg kept_valid, coarse_valid, fine_valid;

    // The chips come with no gap.
    assign soft_last = soft_valid && !fine_valid;

    // A read and a write never coincide. The else tells synthesis so, which saves a block RAM's collision logic.
    always @(posedge clk) begin
        if (matched_valid)
            block[matched_chip] <= {matched_q, matched_i};
        else if (is_reading)
            {kept_q, kept_i} <= block[chip];
    end

    always @(posedge clk) begin
        if (kept_valid) begin
            coarse_i <= shift_coarsely(kept_i, shift[4:2]);
            coarse_q <= shift_coarsely(kept_q, shift[4:2]);
        end
        if (coarse_valid) begin
            fine_i <= shift_finely(coarse_i, shift[1:0]);
            fine_q <= shift_finely(coarse_q, shift[1:0]);
        end
        if (fine_valid) begin
            soft_i <= round(fine_i[FINE-1:1], fine_i[0]);
            soft_q <= round(fine_q[FINE-1:1], fine_q[0]);
        end

        chip <= is_reading ? chip + 1'b1 : {INDEX{1'b0}};
        is_reading <= !rst && (start || (is_reading && !is_last_chip));
        {soft_valid, fine_valid, coarse_valid, kept_valid} <=
            rst ? 4'b0 : {fine_valid, coarse_valid, kept_valid, is_reading};
    end
endmodule

`default_nettype wire
