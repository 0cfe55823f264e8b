// The support stage: a message's two columns, and the words of the ROM that hold them.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_support (
    input wire clk,
    input wire rst,

    input wire [15:0] message,
    input wire start,

    // Valid from done until the next start.
    output wire [15:0] a,
    output wire [15:0] b,
    output wire [`SVC_STEP_BITS-1:0] step_a,
    output wire [`SVC_STEP_BITS-1:0] step_b,
    output reg done
);
    localparam [31:0] MESSAGE_MASK = (1 << `SVC_BITS) - 1;

    wire [15:0] payload = message & MESSAGE_MASK[15:0];

    generate
        if (`SVC_GROUPED == 1) begin : grouped
            localparam [31:0] I_COLUMNS = 1 << `SVC_I_BITS;
            localparam [31:0] Q_COLUMNS = 1 << `SVC_Q_BITS;

            reg [15:0] kept;
            wire [15:0] group = kept >> (`SVC_I_BITS + `SVC_Q_BITS);
            wire [15:0] i = (kept >> `SVC_Q_BITS) & (I_COLUMNS[15:0] - 16'd1);
            wire [15:0] k = kept & (Q_COLUMNS[15:0] - 16'd1);
            wire [15:0] first_column = (group << `SVC_I_BITS) + (group << `SVC_Q_BITS);
            wire [`SVC_STEP_BITS-1:0] first_step = group[`SVC_STEP_BITS-1:0] << `SVC_INDEX_BITS;

            assign a = first_column + i;
            assign b = first_column + I_COLUMNS[15:0] + k;
            assign step_a = first_step | i[`SVC_STEP_BITS-1:0];
            assign step_b = first_step | k[`SVC_STEP_BITS-1:0];

            always @(posedge clk) begin
                if (start)
                    kept <= payload;
                done <= !rst && start;
            end
        end else begin : colex
            // b is the largest integer with b(b - 1) <= 2 * message, found one bit at a time like a square root. Adding
            // a bit of weight t to b raises b(b - 1) by 2bt + t^2 - t.
            localparam B_BITS = (`SVC_BITS + 1) / 2 + 1;
            localparam WIDTH = 2 * B_BITS;

            reg [B_BITS-1:0] trial; // t
            reg [WIDTH-1:0] square; // t^2
            reg [WIDTH-1:0] product; // 2bt, which shares no bit with t^2, and ends as b
            reg [WIDTH-1:0] rest; // 2 * message - b(b - 1), which ends as 2a

            wire [18:0] doubled = {2'b0, payload, 1'b0};
            wire unused_top = |doubled[18:WIDTH];
            wire [WIDTH:0] reduced = {1'b0, rest} + {{(B_BITS + 1){1'b0}}, trial} - {1'b0, product | square};
            wire fits = !reduced[WIDTH];

            assign a = {{(16 - B_BITS){1'b0}}, rest[B_BITS:1]};
            assign b = {{(16 - B_BITS){1'b0}}, product[B_BITS-1:0]};
            assign step_a = a[`SVC_STEP_BITS-1:0];
            assign step_b = b[`SVC_STEP_BITS-1:0];

            reg is_searching;

            always @(posedge clk) begin
                if (start) begin
                    trial <= {1'b1, {(B_BITS - 1){1'b0}}};
                    square <= {2'b01, {(WIDTH - 2){1'b0}}};
                    product <= {WIDTH{1'b0}};
                    rest <= doubled[WIDTH-1:0];
                end else if (is_searching) begin
                    trial <= trial >> 1;
                    square <= square >> 2;
                    product <= (product >> 1) | (fits ? square : {WIDTH{1'b0}});
                    if (fits)
                        rest <= reduced[WIDTH-1:0];
                end
                is_searching <= !rst && (start || (is_searching && !trial[0]));
                done <= !rst && is_searching && trial[0];
            end
        end
    endgenerate
endmodule

`default_nettype wire
