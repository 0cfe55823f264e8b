// The correlation stage for one rail (I or Q). It takes one column per clock, and gives the column's correlation
// SVC_CHIP_INDEX_BITS + 2 clocks later.
//
// A correlation is the sum of all soft values, minus twice the sum of the soft values where the column is -1. So the
// adder tree only masks values, and never negates. Each level of the tree is one bit wider than the level before.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_correlation (
    input wire clk,
    input wire rst,

    // Pulse clear, and then give the block's soft values in chip order.
    input wire clear,
    input wire [`SVC_SOFT_BITS-1:0] soft_value,
    input wire soft_valid,

    input wire [`SVC_CHIPS-1:0] column, // a set bit is -1
    input wire column_valid,

    output reg [`SVC_CORRELATION_BITS-1:0] correlation,
    output reg correlation_valid
);
    localparam CHIPS = `SVC_CHIPS;
    localparam SOFT = `SVC_SOFT_BITS;
    localparam LEVELS = `SVC_CHIP_INDEX_BITS;
    localparam WIDTH = `SVC_CORRELATION_BITS;

    reg [CHIPS*SOFT-1:0] block;
    reg [WIDTH-1:0] sum_of_all;
    wire [SOFT-1:0] unused_oldest;
    wire [CHIPS*SOFT-1:0] next_block;
    assign {next_block, unused_oldest} = {soft_value, block};

    always @(posedge clk) begin
        if (soft_valid) begin
            block <= next_block;
            sum_of_all <= sum_of_all + {{LEVELS{soft_value[SOFT-1]}}, soft_value};
        end
        if (clear)
            sum_of_all <= {WIDTH{1'b0}};
    end

    reg [LEVELS:0] level_valid;

    genvar depth;
    generate
        for (depth = 0; depth <= LEVELS; depth = depth + 1) begin : level
            localparam COUNT = (CHIPS + (1 << depth) - 1) >> depth;
            localparam BITS = SOFT + depth;
            reg [COUNT*BITS-1:0] sums;
            integer n;

            if (depth == 0) begin : leaves
                always @(posedge clk) begin
                    if (column_valid) begin
                        for (n = 0; n < CHIPS; n = n + 1)
                            sums[n*BITS +: BITS] <= column[n] ? block[n*BITS +: BITS] : {BITS{1'b0}};
                    end
                end
            end else begin : adders
                localparam TERMS = (CHIPS + (1 << (depth - 1)) - 1) >> (depth - 1);
                localparam TERM = BITS - 1;
                wire [TERMS*TERM-1:0] terms = level[depth-1].sums;

                always @(posedge clk) begin
                    if (level_valid[depth-1]) begin
                        for (n = 0; n < TERMS / 2; n = n + 1) begin
                            sums[n*BITS +: BITS] <=
                                $signed(terms[2*n*TERM +: TERM]) + $signed(terms[(2*n + 1)*TERM +: TERM]);
                        end
                        if (TERMS % 2 == 1)
                            sums[COUNT*BITS-1 -: BITS] <= {terms[TERMS*TERM-1], terms[TERMS*TERM-1 -: TERM]};
                    end
                end
            end
        end
    endgenerate

    // The doubling may wrap, but the difference fits WIDTH bits, so the result is exact.
    always @(posedge clk) begin
        if (level_valid[LEVELS])
            correlation <= sum_of_all - (level[LEVELS].sums << 1);
        {correlation_valid, level_valid} <= rst ? {(LEVELS + 2){1'b0}} : {level_valid, column_valid};
    end
endmodule

`default_nettype wire
