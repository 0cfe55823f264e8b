// The wrapper through which the agent and the test bench reach the transmitter under test. Put your own core here.
//
// svc_encoder.v describes the ports. The stages output has a bit for each stage that the core exposes: 16'h0002 for the
// samples without the support, and 0 if there is no transmitter.
//
// If your core does not keep a rule of sim/svc_stream_rules.v, say so here: `define SVC_ENCODER_WAIVES "mask reset"
`timescale 1ns / 1ps
`default_nettype none

module svc_dut_encoder (
    input wire clk,
    input wire rst,
    output wire [15:0] stages,

    input wire [15:0] s_axis_tdata,
    input wire s_axis_tvalid,
    output wire s_axis_tready,

    output wire [31:0] m_axis_tdata,
    output wire [31:0] m_axis_tuser,
    output wire m_axis_tvalid,
    input wire m_axis_tready,
    output wire m_axis_tlast
);
    assign stages = 16'h0003;

    svc_encoder core (
        .clk(clk), .rst(rst),
        .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(s_axis_tready),
        .m_axis_tdata(m_axis_tdata), .m_axis_tuser(m_axis_tuser), .m_axis_tvalid(m_axis_tvalid),
        .m_axis_tready(m_axis_tready), .m_axis_tlast(m_axis_tlast)
    );
endmodule

`default_nettype wire
