// The message and metric stages: the largest u[a] + v[b], in one pass over the steps.
//
// Messages are visited in ascending order and only a strictly larger metric replaces the best, so the lowest message
// wins a tie. Indices are 16 bits wide here, and synthesis drops the bits that are always zero.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_search (
    input wire clk,
    input wire rst,

    input wire signed [`SVC_CORRELATION_BITS-1:0] u,
    input wire signed [`SVC_CORRELATION_BITS-1:0] v,
    input wire valid,

    // If a group has fewer columns on one rail, the group's later steps have no value on that rail.
    output wire has_u,
    output wire has_v,

    output reg [15:0] message,
    output reg signed [`SVC_METRIC_BITS-1:0] metric,
    output reg done // for one clock, three clocks after the last step
);
    localparam WIDTH = `SVC_CORRELATION_BITS;
    localparam [31:0] LAST_STEP = `SVC_STEPS - 1;
    localparam [31:0] MESSAGE_MASK = (1 << `SVC_BITS) - 1;

    reg [`SVC_STEP_BITS-1:0] counter;
    wire [15:0] step = {{(16 - `SVC_STEP_BITS){1'b0}}, counter};

    // The maximum u so far: within the group under grouped, or over all columns under colex.
    reg signed [WIDTH-1:0] best_u;
    reg [15:0] best_i;
    wire [15:0] index;
    wire is_first = index == 16'd0;

    always @(posedge clk) begin
        counter <= valid ? counter + 1'b1 : {`SVC_STEP_BITS{1'b0}};
        if (valid && has_u && (is_first || u > best_u)) begin
            best_u <= u;
            best_i <= index;
        end
    end

    // Each mapping gives a candidate pair of columns one clock after the step that completes the pair.
    wire signed [WIDTH-1:0] pair_u;
    reg signed [WIDTH-1:0] pair_v;
    wire [15:0] pair_message;
    reg pair_valid;

    generate
        if (`SVC_GROUPED == 1) begin : grouped
            localparam [31:0] LAST_INDEX = (1 << `SVC_INDEX_BITS) - 1;
            reg [15:0] group, best_q;

            assign index = step & LAST_INDEX[15:0];
            assign has_u = index >> `SVC_I_BITS == 16'd0;
            assign has_v = index >> `SVC_Q_BITS == 16'd0;
            assign pair_u = best_u;
            assign pair_message = (((group << `SVC_I_BITS) | best_i) << `SVC_Q_BITS) | best_q;

            always @(posedge clk) begin
                if (valid && has_v && (is_first || v > pair_v)) begin
                    pair_v <= v;
                    best_q <= index;
                end
                group <= step >> `SVC_INDEX_BITS;
                pair_valid <= !rst && valid && index == LAST_INDEX[15:0];
            end
        end else begin : colex
            // Column b pairs with all earlier columns, except that the messages may run out in the last used column.
            localparam [31:0] LAST_B = `SVC_USED_COLUMNS - 1;
            localparam [31:0] LAST_PARTNERS = (1 << `SVC_BITS) - LAST_B * (LAST_B - 1) / 2;
            reg signed [WIDTH-1:0] early_u, chosen_u;
            reg [15:0] early_a, chosen_a, first_message;
            reg is_used;
            wire is_last_b = step == LAST_B[15:0];
            wire runs_out = is_last_b && LAST_PARTNERS != LAST_B;

            assign index = step;
            assign has_u = 1'b1;
            assign has_v = 1'b1;
            assign pair_u = chosen_u;
            assign pair_message = first_message + chosen_a;

            always @(posedge clk) begin
                if (valid) begin
                    if (step == LAST_PARTNERS[15:0]) begin
                        early_u <= best_u;
                        early_a <= best_i;
                    end
                    chosen_u <= runs_out ? early_u : best_u;
                    chosen_a <= runs_out ? early_a : best_i;
                    pair_v <= v;

                    // b(b - 1) / 2 grows by b - 1.
                    first_message <= is_first ? 16'd0 : (first_message + step - 16'd1) & MESSAGE_MASK[15:0];
                    is_used <= is_first || (is_used && !is_last_b);
                end
                pair_valid <= !rst && valid && !is_first && is_used;
            end
        end
    endgenerate

    reg signed [`SVC_METRIC_BITS-1:0] rival_metric;
    reg [15:0] rival_message;
    reg rival_valid, has_best, pair_is_last, rival_is_last;

    always @(posedge clk) begin
        if (pair_valid) begin
            rival_metric <= pair_u + pair_v;
            rival_message <= pair_message & MESSAGE_MASK[15:0];
        end
        if (rival_valid && (!has_best || rival_metric > metric)) begin
            metric <= rival_metric;
            message <= rival_message;
        end

        rival_valid <= !rst && pair_valid;
        has_best <= !rst && !done && (has_best || rival_valid);
        {done, rival_is_last, pair_is_last} <=
            rst ? 3'b0 : {rival_is_last, pair_is_last, valid && step == LAST_STEP[15:0]};
    end
endmodule

`default_nettype wire
