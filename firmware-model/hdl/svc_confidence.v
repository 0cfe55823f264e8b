// The confidence and erased stages: 256 * metric / total, by long division at one bit per clock. The total is the sum
// of the soft values' magnitudes.
//
// The metric is at most the total. If the two are equal, all eight quotient bits are set, which gives the cap of 255.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_confidence (
    input wire clk,
    input wire rst,

    // Pulse clear, and then give the block's soft values.
    input wire clear,
    input wire [`SVC_SOFT_BITS-1:0] soft_i,
    input wire [`SVC_SOFT_BITS-1:0] soft_q,
    input wire soft_valid,

    input wire [`SVC_METRIC_BITS-1:0] metric,
    input wire start,

    output reg [7:0] confidence,
    output reg erased,
    output wire done // high for one clock; both results are valid from the next clock
);
    localparam SOFT = `SVC_SOFT_BITS;
    localparam TOTAL = `SVC_METRIC_BITS - 1;
    localparam signed [8:0] THRESHOLD = `SVC_ERASURE_THRESHOLD;

    function [SOFT-1:0] magnitude(input [SOFT-1:0] value);
        magnitude = value[SOFT-1] ? -value : value;
    endfunction

    reg [SOFT-1:0] weight;
    reg weight_valid;
    reg [TOTAL-1:0] total;

    always @(posedge clk) begin
        if (soft_valid)
            weight <= magnitude(soft_i) + magnitude(soft_q);
        weight_valid <= soft_valid;
        if (weight_valid)
            total <= total + {{(TOTAL - SOFT){1'b0}}, weight};
        if (clear)
            total <= {TOTAL{1'b0}};
    end

    reg [TOTAL-1:0] rest;
    reg is_positive, is_dividing;
    reg [8:0] progress; // one-hot; shifts up once per clock

    // Twice the remainder, minus the total, lies between -total and total.
    wire [TOTAL:0] difference = {rest, 1'b0} - {1'b0, total};
    wire goes_in = !difference[TOTAL];

    assign done = progress[8];

    always @(posedge clk) begin
        if (start) begin
            rest <= metric[TOTAL-1:0];
            is_positive <= !metric[TOTAL] && metric[TOTAL-1:0] != {TOTAL{1'b0}};
        end else if (is_dividing) begin
            rest <= goes_in ? difference[TOTAL-1:0] : rest << 1;
            confidence <= {confidence[6:0], goes_in && is_positive};
        end
        if (done)
            erased <= $signed({1'b0, confidence}) < THRESHOLD;

        is_dividing <= !rst && (start || (is_dividing && !progress[7]));
        progress <= rst ? 9'b0 : {progress[7:0], start};
    end
endmodule

`default_nettype wire
