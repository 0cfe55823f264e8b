// The wrapper through which the agent and the test bench reach the ml decoder under test. Put your own core here.
//
// svc_decoder.v describes the ports. The stages output has a bit for each stage that the core exposes, as numbered in
// svc_codec.vh: 16'h0040 for the message alone, and 0 if there is no decoder. Tie the taps that the core lacks to zero.
//
// If your core does not keep a rule of sim/svc_stream_rules.v, say so here: `define SVC_DECODER_WAIVES "tlast reset"
`timescale 1ns / 1ps
`default_nettype none

module svc_dut_decoder (
    input wire clk,
    input wire rst,
    output wire [15:0] stages,

    input wire [63:0] s_axis_tdata,
    input wire s_axis_tvalid,
    output wire s_axis_tready,
    input wire s_axis_tlast,

    output wire [63:0] m_axis_tdata,
    output wire m_axis_tvalid,
    input wire m_axis_tready,

    output wire [63:0] tap_matched,
    output wire tap_matched_valid,
    output wire [7:0] tap_shift,
    output wire [31:0] tap_soft,
    output wire tap_soft_valid,
    output wire [31:0] tap_u,
    output wire tap_u_valid,
    output wire [31:0] tap_v,
    output wire tap_v_valid
);
    assign stages = 16'h03fc;

    svc_decoder core (
        .clk(clk), .rst(rst),
        .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(s_axis_tready),
        .s_axis_tlast(s_axis_tlast),
        .m_axis_tdata(m_axis_tdata), .m_axis_tvalid(m_axis_tvalid), .m_axis_tready(m_axis_tready),
        .tap_matched(tap_matched), .tap_matched_valid(tap_matched_valid), .tap_shift(tap_shift),
        .tap_soft(tap_soft), .tap_soft_valid(tap_soft_valid),
        .tap_u(tap_u), .tap_u_valid(tap_u_valid), .tap_v(tap_v), .tap_v_valid(tap_v_valid)
    );
endmodule

`default_nettype wire
