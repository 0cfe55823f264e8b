// Generates the pseudo-random input of one seeded vector, as the wire protocol defines it.
//
// The seed's hash and the random generator share one 32-bit multiplier. A multiplication takes three clocks, so that
// each 16-bit partial product lies between registers, where an FPGA's multiplier can be timed.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_seeded (
    input wire clk,
    input wire rst,

    input wire start,
    input wire [31:0] seed, // the request's seed plus the vector's number
    input wire is_encode,

    output wire [15:0] message, // valid from done until the next start
    output wire [15:0] value, // y, and then h
    output wire value_valid,
    output wire done
);
    localparam [31:0] MESSAGE_MASK = (1 << `SVC_BITS) - 1;
    localparam [31:0] LAST_VALUE = 2 * `SVC_CHIPS - 1;
    localparam [31:0] DRAW_FACTOR = 32'd1664525, DRAW_INCREMENT = 32'd1013904223;

    // The states LEVEL and VALUES use the previous random draw while they compute the next draw.
    localparam [2:0] IDLE = 3'd0, HASH_1 = 3'd1, HASH_2 = 3'd2, FIRST_DRAW = 3'd3;
    localparam [2:0] LEVEL = 3'd4, VALUES = 3'd5, DONE = 3'd6;

    reg [2:0] state;
    reg [31:0] s;
    reg [3:0] dropped;
    reg [8:0] count;
    reg is_h;

    reg [2:0] phase; // one-hot: operands, products, sum
    reg [31:0] mixed, factor, low_product;
    reg [15:0] cross_1, cross_2;
    wire is_hashing = state == HASH_1 || state == HASH_2;

    always @(posedge clk) begin
        if (phase[0]) begin
            case (state)
                HASH_1: {mixed, factor} <= {s ^ (s >> 16), 32'h85ebca6b};
                HASH_2: {mixed, factor} <= {s ^ (s >> 13), 32'hc2b2ae35};
                FIRST_DRAW: {mixed, factor} <= {s ^ (s >> 16), DRAW_FACTOR};
                default: {mixed, factor} <= {s, DRAW_FACTOR};
            endcase
        end
        if (phase[1]) begin
            low_product <= mixed[15:0] * factor[15:0];
            cross_1 <= mixed[31:16] * factor[15:0];
            cross_2 <= mixed[15:0] * factor[31:16];
        end
        if (phase[2])
            s <= low_product + {cross_1 + cross_2, 16'b0} + (is_hashing ? 32'd0 : DRAW_INCREMENT);
        if (start)
            s <= seed;
    end

    wire [15:0] draw = s[31:16];
    assign message = draw & MESSAGE_MASK[15:0];
    assign value = (draw >> dropped) - (16'h8000 >> dropped);
    assign value_valid = state == VALUES && phase[2];
    assign done = state == DONE;

    always @(posedge clk) begin
        phase <= {phase[1:0], phase[2]};
        if (phase[2]) begin
            case (state)
                HASH_1: state <= HASH_2;
                HASH_2: state <= FIRST_DRAW;
                FIRST_DRAW: state <= is_encode ? DONE : LEVEL;
                LEVEL: begin
                    dropped <= draw[15:12];
                    count <= 9'd0;
                    state <= VALUES;
                end
                default: begin
                    count <= count + 1'b1;
                    if (count == LAST_VALUE[8:0]) begin
                        is_h <= 1'b1;
                        state <= is_h ? DONE : LEVEL;
                    end
                end
            endcase
        end
        if (start) begin
            state <= HASH_1;
            phase <= 3'b001;
            is_h <= 1'b0;
        end
        if (rst || done) begin
            state <= IDLE;
            phase <= 3'b000;
        end
    end
endmodule

`default_nettype wire
