// The shift stage: the minimum right shift that fits every matched value's magnitude into a soft value.
//
// Only the highest set bit matters, so an OR of the magnitudes stands for their maximum.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_shift (
    input wire clk,
    input wire rst,

    input wire [`SVC_MATCHED_BITS-1:0] matched_i,
    input wire [`SVC_MATCHED_BITS-1:0] matched_q,
    input wire [`SVC_CHIP_INDEX_BITS-1:0] matched_chip,
    input wire matched_valid,

    output reg [4:0] shift, // holds until the next block's shift is due
    output wire shift_is_due // high for one clock, and shift is valid two clocks later
);
    localparam TOP = `SVC_MATCHED_BITS - 1;
    localparam KEPT = `SVC_SOFT_BITS - 1;
    localparam [31:0] LAST_CHIP = `SVC_CHIPS - 1;

    // -x is ~(x - 1).
    function [TOP-1:0] magnitude(input [TOP:0] value);
        magnitude = (value[TOP-1:0] + {TOP{value[TOP]}}) ^ {TOP{value[TOP]}};
    endfunction

    // A priority encoder: the index of the highest set bit. Bit s of places is set if a shift of at least s is needed.
    // Searching four bits at a time keeps the critical path short.
    function [4:0] highest(input [31:0] places);
        integer group;
        reg [3:0] four;
        begin
            highest = 5'd0;
            for (group = 0; group < 8; group = group + 1) begin
                four = places[4*group +: 4];
                if (four != 4'd0)
                    highest = {group[2:0], four[3] || four[2], four[3] || (four[1] && !four[2])};
            end
        end
    endfunction

    reg [TOP-1:0] magnitude_i, magnitude_q, magnitudes;
    reg magnitude_valid, is_first, is_last, is_complete;

    assign shift_is_due = is_last;

    always @(posedge clk) begin
        if (matched_valid) begin
            magnitude_i <= magnitude(matched_i);
            magnitude_q <= magnitude(matched_q);
            is_first <= matched_chip == {`SVC_CHIP_INDEX_BITS{1'b0}};
        end
        if (magnitude_valid)
            magnitudes <= (is_first ? {TOP{1'b0}} : magnitudes) | magnitude_i | magnitude_q;
        if (is_complete)
            shift <= highest({{(32 - TOP){1'b0}}, magnitudes} >> (KEPT - 1));

        magnitude_valid <= matched_valid;
        is_last <= matched_valid && matched_chip == LAST_CHIP[`SVC_CHIP_INDEX_BITS-1:0];
        is_complete <= is_last;
        if (rst) begin
            magnitude_valid <= 1'b0;
            is_last <= 1'b0;
            is_complete <= 1'b0;
        end
    end
endmodule

`default_nettype wire
