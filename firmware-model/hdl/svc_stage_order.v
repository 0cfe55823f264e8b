// Counts through the values of a reply's payload, in the order of the wire protocol.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_stage_order (
    input wire clk,
    input wire rst,

    input wire start,
    input wire [15:0] stages, // a mask of the stages to send

    output reg [3:0] stage,
    output wire is_q, // whether the value is on the Q rail, or is the support's column b
    output reg [1:0] last_byte, // the number of bytes in the value, minus 1
    output wire valid,
    input wire ready,
    output wire is_idle
);
    localparam [3:0] PAST_LAST = `SVC_STAGE_ERASED + 1;
    localparam [31:0] LAST_SAMPLE = 2 * `SVC_CHIPS - 1;
    localparam [31:0] LAST_CORRELATION = `SVC_CORRELATIONS - 1;
    localparam [31:0] LAST_SOFT_BYTE = `SVC_SOFT_BYTES - 1;
    localparam [31:0] LAST_CORRELATION_BYTE = 2 * `SVC_SOFT_BYTES - 1;

    // The correlation stage alternates runs of u values and runs of v values. Under colex each run has one value.
    localparam [31:0] LAST_U = (1 << `SVC_I_BITS) - 1;
    localparam [31:0] LAST_V = (1 << `SVC_Q_BITS) - 1;

    reg [12:0] index, last_index;
    reg [11:0] place;
    reg is_v;
    wire ends_run = place == (is_v ? LAST_V[11:0] : LAST_U[11:0]);

    always @* begin
        case (stage)
            `SVC_STAGE_SUPPORT: {last_index, last_byte} = {13'd1, 2'd1};
            `SVC_STAGE_SAMPLES: {last_index, last_byte} = {LAST_SAMPLE[12:0], 2'd1};
            `SVC_STAGE_MATCHED: {last_index, last_byte} = {LAST_SAMPLE[12:0], 2'd3};
            `SVC_STAGE_SOFT: {last_index, last_byte} = {LAST_SAMPLE[12:0], LAST_SOFT_BYTE[1:0]};
            `SVC_STAGE_CORRELATION: {last_index, last_byte} = {LAST_CORRELATION[12:0], LAST_CORRELATION_BYTE[1:0]};
            `SVC_STAGE_MESSAGE: {last_index, last_byte} = {13'd0, 2'd1};
            `SVC_STAGE_METRIC: {last_index, last_byte} = {13'd0, 2'd3};
            default: {last_index, last_byte} = {13'd0, 2'd0};
        endcase
    end

    assign is_idle = stage == PAST_LAST;
    assign valid = !is_idle && stages[stage];
    assign is_q = stage == `SVC_STAGE_CORRELATION ? is_v : index[0];

    always @(posedge clk) begin
        if (!is_idle && ready) begin
            if (!valid || index == last_index) begin
                stage <= stage + 1'b1;
                index <= 13'd0;
                place <= 12'd0;
                is_v <= 1'b0;
            end else begin
                index <= index + 1'b1;
                place <= ends_run ? 12'd0 : place + 1'b1;
                is_v <= is_v ^ ends_run;
            end
        end
        if (start) begin
            stage <= 4'd0;
            index <= 13'd0;
        end
        if (rst)
            stage <= PAST_LAST;
    end
endmodule

`default_nettype wire
