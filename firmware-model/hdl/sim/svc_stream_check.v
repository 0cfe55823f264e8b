// Checks the stream rules on its own instance of each core. Both svc_bench.v and svce verify run it.
//
// A core with a narrower contract says so in its svc_dut_*.v, for example: `define SVC_DECODER_WAIVES "tlast reset"
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

`ifndef SVC_ENCODER_WAIVES
`define SVC_ENCODER_WAIVES ""
`endif
`ifndef SVC_DECODER_WAIVES
`define SVC_DECODER_WAIVES ""
`endif

module svc_stream_check #(
    parameter PATIENCE = 1000000 // the time-out for one block, in clocks
) (
    input wire clk,
    output wire [2:0] encoder_waivers, // {reset, valid, overlap}
    output wire [2:0] decoder_waivers,
    output wire failed,
    output wire done
);
    // An event-driven simulator is far slower, and more so with more chips.
`ifdef VERILATOR
    localparam SWEEP_CLOCKS = 1000000;
`else
    localparam SWEEP_CLOCKS = 60000 / `SVC_CHIPS;
`endif

    wire encoder_failed, decoder_failed, encoder_done, decoder_done;
    assign failed = encoder_failed || decoder_failed;
    assign done = encoder_done && decoder_done;

    wire encoder_rst, message_valid, message_ready, samples_valid, samples_ready, samples_last;
    wire [15:0] encoder_stages;
    wire [31:0] samples, support;
    wire [63:0] message;
    svc_dut_encoder encoder (
        .clk(clk), .rst(encoder_rst), .stages(encoder_stages),
        .s_axis_tdata(message[15:0]), .s_axis_tvalid(message_valid), .s_axis_tready(message_ready),
        .m_axis_tdata(samples), .m_axis_tuser(support), .m_axis_tvalid(samples_valid), .m_axis_tready(samples_ready),
        .m_axis_tlast(samples_last)
    );
    svc_stream_rules #(
        .NAME("encode"), .WAIVES(`SVC_ENCODER_WAIVES), .IS_ENCODER(1), .OUTPUTS(`SVC_CHIPS),
        .INPUT_MASK((64'd1 << `SVC_BITS) - 64'd1), .PATIENCE(PATIENCE), .SWEEP_CLOCKS(SWEEP_CLOCKS)
    ) encoder_rules (
        .clk(clk), .is_present(encoder_stages[`SVC_STAGE_SAMPLES]), .rst(encoder_rst),
        .s_data(message), .s_valid(message_valid), .s_ready(message_ready), .s_last(),
        .m_data({support & {32{encoder_stages[`SVC_STAGE_SUPPORT]}}, samples}),
        .m_valid(samples_valid), .m_ready(samples_ready), .m_last(samples_last),
        .waives_overlap(encoder_waivers[0]), .waives_valid(encoder_waivers[1]), .waives_reset(encoder_waivers[2]),
        .failed(encoder_failed), .done(encoder_done)
    );

    wire decoder_rst, chip_valid, chip_ready, chip_last, decision_valid, decision_ready;
    wire [15:0] decoder_stages;
    wire [63:0] chip, decision;
    wire [63:0] shown = {
        {8{decoder_stages[`SVC_STAGE_ERASED]}},
        {8{decoder_stages[`SVC_STAGE_CONFIDENCE]}},
        {32{decoder_stages[`SVC_STAGE_METRIC]}},
        16'hffff
    };
    svc_dut_decoder decoder (
        .clk(clk), .rst(decoder_rst), .stages(decoder_stages),
        .s_axis_tdata(chip), .s_axis_tvalid(chip_valid), .s_axis_tready(chip_ready), .s_axis_tlast(chip_last),
        .m_axis_tdata(decision), .m_axis_tvalid(decision_valid), .m_axis_tready(decision_ready),
        .tap_matched(), .tap_matched_valid(), .tap_shift(), .tap_soft(), .tap_soft_valid(),
        .tap_u(), .tap_u_valid(), .tap_v(), .tap_v_valid()
    );
    svc_stream_rules #(
        .NAME("ml"), .WAIVES(`SVC_DECODER_WAIVES), .INPUTS(`SVC_CHIPS),
        .PATIENCE(PATIENCE), .SWEEP_CLOCKS(SWEEP_CLOCKS)
    ) decoder_rules (
        .clk(clk), .is_present(decoder_stages[`SVC_STAGE_MESSAGE]), .rst(decoder_rst),
        .s_data(chip), .s_valid(chip_valid), .s_ready(chip_ready), .s_last(chip_last),
        .m_data(decision & shown), .m_valid(decision_valid), .m_ready(decision_ready), .m_last(1'b0),
        .waives_overlap(decoder_waivers[0]), .waives_valid(decoder_waivers[1]), .waives_reset(decoder_waivers[2]),
        .failed(decoder_failed), .done(decoder_done)
    );
endmodule

`default_nettype wire
