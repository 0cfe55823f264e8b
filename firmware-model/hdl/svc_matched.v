// The matched filter stage: y times the conjugate of h, with a latency of three clocks.
//
// Saturation is symmetric, so a sum of two products stays below 2^(2 * SVC_SAMPLE_BITS - 1).
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_matched (
    input wire clk,
    input wire rst,

    input wire [63:0] samples, // {hQ, hI, yQ, yI}
    input wire [`SVC_CHIP_INDEX_BITS-1:0] chip,
    input wire valid,

    output reg signed [`SVC_MATCHED_BITS-1:0] matched_i,
    output reg signed [`SVC_MATCHED_BITS-1:0] matched_q,
    output reg [`SVC_CHIP_INDEX_BITS-1:0] matched_chip,
    output reg matched_valid
);
    localparam SAMPLE = `SVC_SAMPLE_BITS;
    localparam [SAMPLE-1:0] LIMIT = {1'b0, {(SAMPLE - 1){1'b1}}};

    // Tests of bits take less logic than two comparisons would.
    function [SAMPLE-1:0] saturate(input [15:0] value);
        reg fits, is_lowest;
        begin
            fits = value[15:SAMPLE-1] == {(17 - SAMPLE){value[15]}};
            is_lowest = value[SAMPLE-1:0] == ~LIMIT;
            if (fits)
                saturate = {value[SAMPLE-1:1], value[0] || is_lowest};
            else
                saturate = value[15] ? -LIMIT : LIMIT;
        end
    endfunction

    reg signed [SAMPLE-1:0] yi, yq, hi, hq;
    reg signed [`SVC_MATCHED_BITS-1:0] hi_yi, hq_yq, hi_yq, hq_yi;
    reg [`SVC_CHIP_INDEX_BITS-1:0] sample_chip, product_chip;
    reg sample_valid, product_valid;

    always @(posedge clk) begin
        if (valid) begin
            yi <= saturate(samples[15:0]);
            yq <= saturate(samples[31:16]);
            hi <= saturate(samples[47:32]);
            hq <= saturate(samples[63:48]);
            sample_chip <= chip;
        end
        if (sample_valid) begin
            hi_yi <= hi * yi;
            hq_yq <= hq * yq;
            hi_yq <= hi * yq;
            hq_yi <= hq * yi;
            product_chip <= sample_chip;
        end
        if (product_valid) begin
            matched_i <= hi_yi + hq_yq;
            matched_q <= hi_yq - hq_yi;
            matched_chip <= product_chip;
        end
        {matched_valid, product_valid, sample_valid} <= rst ? 3'b0 : {product_valid, sample_valid, valid};
    end
endmodule

`default_nettype wire
