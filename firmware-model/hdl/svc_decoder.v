// The ml decoder. It takes a block one chip at a time, and accepts the next block once the decision has been taken.
//
// With a chip on every clock, m_axis_tvalid is high 2 * SVC_CHIPS + SVC_STEPS + SVC_CHIP_INDEX_BITS + 23 clocks after
// the first chip, whatever the data. One clock of rst drops the block under way.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_decoder (
    input wire clk,
    input wire rst,

    // A block ends after SVC_CHIPS chips. An earlier tlast drops the block, which realigns the stream. tlast may be
    // tied low.
    input wire [63:0] s_axis_tdata, // {hQ, hI, yQ, yI}, 16 bits each, signed
    input wire s_axis_tvalid,
    output reg s_axis_tready,
    input wire s_axis_tlast,

    output wire [63:0] m_axis_tdata, // {7'b0, erased, confidence[7:0], metric[31:0], message[15:0]}
    output reg m_axis_tvalid,
    input wire m_axis_tready,

    // Taps on the inner stages, for tests. They cost no logic, and may be left unconnected. Each value appears once, in
    // order.
    output wire [63:0] tap_matched, // {Q, I}
    output wire tap_matched_valid,
    output wire [7:0] tap_shift, // valid with the decision
    output wire [31:0] tap_soft, // {Q, I}
    output wire tap_soft_valid,
    output wire [31:0] tap_u, // the correlation stage's values on I
    output wire tap_u_valid,
    output wire [31:0] tap_v, // the correlation stage's values on Q
    output wire tap_v_valid
);
    localparam INDEX = `SVC_CHIP_INDEX_BITS;
    localparam MATCHED = `SVC_MATCHED_BITS;
    localparam SOFT = `SVC_SOFT_BITS;
    localparam CORRELATION = `SVC_CORRELATION_BITS;
    localparam METRIC = `SVC_METRIC_BITS;
    localparam [31:0] LAST_CHIP = `SVC_CHIPS - 1;
    localparam [31:0] LAST_STEP = `SVC_STEPS - 1;

    reg [INDEX-1:0] chip;
    wire takes_chip = s_axis_tvalid && s_axis_tready;
    wire is_last_chip = chip == LAST_CHIP[INDEX-1:0];
    wire gives_decision = m_axis_tvalid && m_axis_tready;
    wire decided;

    always @(posedge clk) begin
        if (takes_chip) begin
            chip <= is_last_chip || s_axis_tlast ? {INDEX{1'b0}} : chip + 1'b1;
            s_axis_tready <= !is_last_chip;
        end
        if (decided)
            m_axis_tvalid <= 1'b1;
        if (gives_decision) begin
            m_axis_tvalid <= 1'b0;
            s_axis_tready <= 1'b1;
        end
        if (rst) begin
            chip <= {INDEX{1'b0}};
            s_axis_tready <= 1'b1;
            m_axis_tvalid <= 1'b0;
        end
    end

    // First pass, as the chips come: the matched values, and the shift that they need.
    wire [MATCHED-1:0] matched_i, matched_q;
    wire [INDEX-1:0] matched_chip;
    wire matched_valid;
    svc_matched matched_stage (
        .clk(clk), .rst(rst),
        .samples(s_axis_tdata), .chip(chip), .valid(takes_chip),
        .matched_i(matched_i), .matched_q(matched_q), .matched_chip(matched_chip), .matched_valid(matched_valid)
    );

    wire [4:0] shift;
    wire shift_is_due;
    svc_shift shift_stage (
        .clk(clk), .rst(rst),
        .matched_i(matched_i), .matched_q(matched_q), .matched_chip(matched_chip), .matched_valid(matched_valid),
        .shift(shift), .shift_is_due(shift_is_due)
    );

    // Second pass: the soft values.
    wire [SOFT-1:0] soft_i, soft_q;
    wire soft_valid, soft_last;
    svc_soft soft_stage (
        .clk(clk), .rst(rst),
        .matched_i(matched_i), .matched_q(matched_q), .matched_chip(matched_chip), .matched_valid(matched_valid),
        .start(shift_is_due), .shift(shift),
        .soft_i(soft_i), .soft_q(soft_q), .soft_valid(soft_valid), .soft_last(soft_last)
    );

    // Third pass: a word of the ROM on each clock.
    reg [`SVC_STEP_BITS-1:0] step;
    reg is_stepping, columns_valid;
    wire is_last_step = step == LAST_STEP[`SVC_STEP_BITS-1:0];

    always @(posedge clk) begin
        step <= is_stepping && !is_last_step ? step + 1'b1 : {`SVC_STEP_BITS{1'b0}};
        is_stepping <= soft_last || (is_stepping && !is_last_step);
        columns_valid <= is_stepping;
        if (rst) begin
            is_stepping <= 1'b0;
            columns_valid <= 1'b0;
        end
    end

    wire [`SVC_ROM_BITS-1:0] columns;
    svc_column_rom rom (.clk(clk), .addr(step), .data(columns));

    wire [CORRELATION-1:0] u, v;
    wire u_valid, v_valid;
    svc_correlation i_rail (
        .clk(clk), .rst(rst),
        .clear(shift_is_due), .soft_value(soft_i), .soft_valid(soft_valid),
        .column(columns[0 +: `SVC_CHIPS]), .column_valid(columns_valid),
        .correlation(u), .correlation_valid(u_valid)
    );
    svc_correlation q_rail (
        .clk(clk), .rst(rst),
        .clear(shift_is_due), .soft_value(soft_q), .soft_valid(soft_valid),
        .column(columns[`SVC_ROM_BITS-1 -: `SVC_CHIPS]), .column_valid(columns_valid),
        .correlation(v), .correlation_valid(v_valid)
    );

    wire [15:0] message;
    wire [METRIC-1:0] metric;
    wire has_u, has_v, searched;
    svc_search search (
        .clk(clk), .rst(rst),
        .u(u), .v(v), .valid(u_valid), .has_u(has_u), .has_v(has_v),
        .message(message), .metric(metric), .done(searched)
    );

    wire [7:0] confidence;
    wire erased;
    svc_confidence confidence_stage (
        .clk(clk), .rst(rst),
        .clear(shift_is_due), .soft_i(soft_i), .soft_q(soft_q), .soft_valid(soft_valid),
        .metric(metric), .start(searched),
        .confidence(confidence), .erased(erased), .done(decided)
    );

    assign m_axis_tdata = {7'b0, erased, confidence, {(32 - METRIC){metric[METRIC-1]}}, metric, message};

    assign tap_matched[31:0] = {{(33 - MATCHED){matched_i[MATCHED-1]}}, matched_i[MATCHED-2:0]};
    assign tap_matched[63:32] = {{(33 - MATCHED){matched_q[MATCHED-1]}}, matched_q[MATCHED-2:0]};
    assign tap_matched_valid = matched_valid;
    assign tap_shift = {3'b0, shift};
    assign tap_soft[15:0] = {{(17 - SOFT){soft_i[SOFT-1]}}, soft_i[SOFT-2:0]};
    assign tap_soft[31:16] = {{(17 - SOFT){soft_q[SOFT-1]}}, soft_q[SOFT-2:0]};
    assign tap_soft_valid = soft_valid;
    assign tap_u = {{(32 - CORRELATION){u[CORRELATION-1]}}, u};
    assign tap_u_valid = u_valid && has_u;
    assign tap_v = {{(32 - CORRELATION){v[CORRELATION-1]}}, v};
    assign tap_v_valid = v_valid && has_v;
endmodule

`default_nettype wire
