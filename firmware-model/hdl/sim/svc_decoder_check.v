// Sends every ml vector through the decoder, and compares each stage that the decoder exposes with the expected values.
//
// Define SVC_SHORT_BLOCKS to test svc_decoder's handling of tlast too: an early tlast drops a block, and a complete
// block needs no tlast.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_decoder_check #(
    parameter VECTORS = 1
) (
    input wire clk,
    input wire [2:0] waivers, // from svc_stream_check
    output wire done,
    output wire [31:0] checked,
    output wire [31:0] errors
);
    localparam CHIPS = `SVC_CHIPS;
    localparam SOFT = 8 * `SVC_SOFT_BYTES;
    localparam CORRELATIONS = `SVC_CORRELATIONS;

    // The correlation stage alternates runs of u values and runs of v values. Under colex each run has one value.
    localparam U_RUN = 1 << `SVC_I_BITS;
    localparam V_RUN = 1 << `SVC_Q_BITS;
    localparam RUNS = CORRELATIONS / (U_RUN + V_RUN);
`ifdef SVC_SHORT_BLOCKS
    localparam SENDS_SHORT_BLOCKS = 1'b1;
`else
    localparam SENDS_SHORT_BLOCKS = 1'b0;
`endif

    wire [31:0] y_errors, h_errors, matched_errors, shift_errors, soft_errors, correlation_errors;
    wire [31:0] message_errors, metric_errors, confidence_errors, erased_errors, traffic_errors;
    reg [31:0] count_errors = 0;
    assign errors = y_errors + h_errors + matched_errors + shift_errors + soft_errors + correlation_errors
        + message_errors + metric_errors + confidence_errors + erased_errors + traffic_errors + count_errors;

    svc_vector_file #("ml_y.mem", VECTORS, 2 * CHIPS, 16) y_file (y_errors);
    svc_vector_file #("ml_h.mem", VECTORS, 2 * CHIPS, 16) h_file (h_errors);
    svc_vector_file #("ml_matched.mem", VECTORS, 2 * CHIPS, 32) matched_file (matched_errors);
    svc_vector_file #("ml_shift.mem", VECTORS, 1, 8) shift_file (shift_errors);
    svc_vector_file #("ml_soft.mem", VECTORS, 2 * CHIPS, SOFT) soft_file (soft_errors);
    svc_vector_file #("ml_correlation.mem", VECTORS, CORRELATIONS, 2 * SOFT) correlation_file (correlation_errors);
    svc_vector_file #("ml_message.mem", VECTORS, 1, 16) message_file (message_errors);
    svc_vector_file #("ml_metric.mem", VECTORS, 1, 32) metric_file (metric_errors);
    svc_vector_file #("ml_confidence.mem", VECTORS, 1, 8) confidence_file (confidence_errors);
    svc_vector_file #("ml_erased.mem", VECTORS, 1, 8) erased_file (erased_errors);

    wire rst, pauses, s_ready, m_valid, m_ready, matched_valid, soft_valid, u_valid, v_valid;
    wire [7:0] shift;
    wire [15:0] stages;
    wire [31:0] soft_values, u, v, noise;
    wire [63:0] decision, matched;
    reg [63:0] samples = 64'd0;
    reg s_valid = 1'b0, s_last = 1'b0, is_first = 1'b0, is_final = 1'b0, is_short = 1'b0;

    svc_dut_decoder dut (
        .clk(clk), .rst(rst), .stages(stages),
        .s_axis_tdata(samples), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready), .s_axis_tlast(s_last),
        .m_axis_tdata(decision), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready),
        .tap_matched(matched), .tap_matched_valid(matched_valid), .tap_shift(shift),
        .tap_soft(soft_values), .tap_soft_valid(soft_valid),
        .tap_u(u), .tap_u_valid(u_valid), .tap_v(v), .tap_v_valid(v_valid)
    );

    wire takes_chip = s_valid && s_ready;
    svc_traffic #(.NAME("ml"), .VECTORS(VECTORS), .WIDTH(64)) traffic (
        .clk(clk), .waivers(waivers), .is_present(stages[`SVC_STAGE_MESSAGE]),
        .rst(rst), .pauses(pauses), .m_ready(m_ready), .noise(noise),
        .starts(takes_chip && is_first), .ends_input(takes_chip && is_final),
        .m_valid(m_valid), .m_data(decision), .finishes(m_valid && m_ready),
        .checked(checked), .errors(traffic_errors), .done(done)
    );

    // The source runs ahead of the sink, and drives random data while s_valid is low.
    integer offered = 0, short_chips = 0;
    wire ends_block = offered % CHIPS == CHIPS - 1;

    always @(posedge clk) begin
        if (rst) begin
            s_valid <= 1'b0;
            offered <= checked * CHIPS;
            short_chips <= 0;
        end else if (!s_valid || s_ready) begin
            samples <= {noise, ~noise};
            {s_valid, s_last, is_first, is_final, is_short} <= {1'b0, noise[22], 3'b0};
            if (!pauses && short_chips > 0) begin
                {s_valid, s_last, is_short} <= {1'b1, short_chips == 1, 1'b1};
                short_chips <= short_chips - 1;
            end else if (!pauses && offered < VECTORS * CHIPS) begin
                samples[31:0] <= {y_file.word(2 * offered + 1), y_file.word(2 * offered)};
                samples[63:32] <= {h_file.word(2 * offered + 1), h_file.word(2 * offered)};
                {s_valid, s_last, is_first, is_final} <= {1'b1, ends_block, offered % CHIPS == 0, ends_block};
                offered <= offered + 1;
                if (SENDS_SHORT_BLOCKS && ends_block) begin
                    s_last <= noise[21];
                    short_chips <= noise[20:18] == 3'd0 ? {24'b0, noise[17:10]} % CHIPS : 0;
                end
            end
        end
    end

    // How many values have passed each tap, over all vectors.
    integer matched_at, soft_at, u_at, v_at, matched_to_skip;

    task expect_count(input [3:0] stage, input integer count, input integer each);
        if (stages[stage] && count < (checked + 1) * each) begin
            if (count_errors == 0)
                $display("ml: stage %0d gave too few values before the decision of vector %0d", stage, checked);
            count_errors = count_errors + 1;
        end
    endtask

    always @(posedge clk) begin
        if (rst) begin
            matched_at = checked * CHIPS;
            soft_at = checked * CHIPS;
            u_at = checked * RUNS * U_RUN;
            v_at = checked * RUNS * V_RUN;
            matched_to_skip = 0;
        end else begin
            if (takes_chip && is_short)
                matched_to_skip = matched_to_skip + 1;
            if (matched_valid && matched_to_skip > 0) begin
                matched_to_skip = matched_to_skip - 1;
            end else if (matched_valid && stages[`SVC_STAGE_MATCHED]) begin
                matched_file.compare(2 * matched_at, matched[31:0], 1'b1);
                matched_file.compare(2 * matched_at + 1, matched[63:32], 1'b1);
                matched_at = matched_at + 1;
            end
            if (soft_valid && stages[`SVC_STAGE_SOFT]) begin
                soft_file.compare(2 * soft_at, {{16{soft_values[15]}}, soft_values[15:0]}, 1'b1);
                soft_file.compare(2 * soft_at + 1, {{16{soft_values[31]}}, soft_values[31:16]}, 1'b1);
                soft_at = soft_at + 1;
            end
            if (u_valid && stages[`SVC_STAGE_CORRELATION]) begin
                correlation_file.compare(u_at + u_at / U_RUN * V_RUN, u, 1'b1);
                u_at = u_at + 1;
            end
            if (v_valid && stages[`SVC_STAGE_CORRELATION]) begin
                correlation_file.compare(v_at + (v_at / V_RUN + 1) * U_RUN, v, 1'b1);
                v_at = v_at + 1;
            end
            if (m_valid && m_ready) begin
                expect_count(`SVC_STAGE_MATCHED, matched_at, CHIPS);
                expect_count(`SVC_STAGE_SOFT, soft_at, CHIPS);
                expect_count(`SVC_STAGE_CORRELATION, u_at, RUNS * U_RUN);
                expect_count(`SVC_STAGE_CORRELATION, v_at, RUNS * V_RUN);
                if (stages[`SVC_STAGE_SHIFT])
                    shift_file.compare(checked, {24'b0, shift}, 1'b0);
                message_file.compare(checked, {16'b0, decision[15:0]}, 1'b0);
                if (stages[`SVC_STAGE_METRIC])
                    metric_file.compare(checked, decision[47:16], 1'b1);
                if (stages[`SVC_STAGE_CONFIDENCE])
                    confidence_file.compare(checked, {24'b0, decision[55:48]}, 1'b0);
                if (stages[`SVC_STAGE_ERASED])
                    erased_file.compare(checked, {24'b0, decision[63:56]}, 1'b0);
            end
        end
    end
endmodule

`default_nettype wire
