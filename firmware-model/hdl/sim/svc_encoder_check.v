// Sends every encode vector through the transmitter, and compares each stage that the transmitter exposes with the
// expected values.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_encoder_check #(
    parameter VECTORS = 1
) (
    input wire clk,
    input wire [2:0] waivers, // from svc_stream_check
    output wire done,
    output wire [31:0] checked,
    output wire [31:0] errors
);
    localparam CHIPS = `SVC_CHIPS;

    wire [31:0] message_errors, support_errors, samples_errors, traffic_errors;
    reg [31:0] last_errors = 0;
    assign errors = message_errors + support_errors + samples_errors + traffic_errors + last_errors;

    svc_vector_file #("encode_message.mem", VECTORS, 1, 16) message_file (message_errors);
    svc_vector_file #("encode_support.mem", VECTORS, 2, 16) support_file (support_errors);
    svc_vector_file #("encode_samples.mem", VECTORS, 2 * CHIPS, 16) samples_file (samples_errors);

    wire rst, pauses, s_ready, m_valid, m_ready, m_last;
    wire [15:0] stages;
    wire [31:0] samples, support, noise;
    reg [15:0] message = 16'd0;
    reg s_valid = 1'b0;
    integer offered = 0, chip = 0;

    svc_dut_encoder dut (
        .clk(clk), .rst(rst), .stages(stages),
        .s_axis_tdata(message), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready),
        .m_axis_tdata(samples), .m_axis_tuser(support), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready),
        .m_axis_tlast(m_last)
    );

    svc_traffic #(.NAME("encode"), .VECTORS(VECTORS), .WIDTH(33)) traffic (
        .clk(clk), .waivers(waivers), .is_present(stages[`SVC_STAGE_SAMPLES]),
        .rst(rst), .pauses(pauses), .m_ready(m_ready), .noise(noise),
        .starts(s_valid && s_ready), .ends_input(s_valid && s_ready),
        .m_valid(m_valid), .m_data({m_last, samples}), .finishes(m_valid && m_ready && chip == CHIPS - 1),
        .checked(checked), .errors(traffic_errors), .done(done)
    );

    // The source runs ahead of the sink, and drives random data while s_valid is low.
    always @(posedge clk) begin
        if (rst) begin
            s_valid <= 1'b0;
            offered <= checked;
        end else if (!s_valid || s_ready) begin
            s_valid <= 1'b0;
            message <= noise[31:16];
            if (!pauses && offered < VECTORS) begin
                s_valid <= 1'b1;
                message <= message_file.word(offered);
                offered <= offered + 1;
            end
        end
    end

    always @(posedge clk) begin
        if (rst) begin
            chip <= 0;
        end else if (m_valid && m_ready) begin
            if (stages[`SVC_STAGE_SUPPORT]) begin
                support_file.compare(2 * checked, {16'b0, support[15:0]}, 1'b0);
                support_file.compare(2 * checked + 1, {16'b0, support[31:16]}, 1'b0);
            end
            samples_file.compare(2 * (checked * CHIPS + chip), {{16{samples[15]}}, samples[15:0]}, 1'b1);
            samples_file.compare(2 * (checked * CHIPS + chip) + 1, {{16{samples[31]}}, samples[31:16]}, 1'b1);
            if (m_last !== (chip == CHIPS - 1)) begin
                if (last_errors == 0)
                    $display("encode: m_axis_tlast is %b at chip %0d of vector %0d", m_last, chip, checked);
                last_errors <= last_errors + 1;
            end
            chip <= (chip + 1) % CHIPS;
        end
    end
endmodule

`default_nettype wire
