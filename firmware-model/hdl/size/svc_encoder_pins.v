// Wraps the transmitter in shift registers on three pins, so that it can be placed and timed. Every port of the
// transmitter is registered.
`timescale 1ns / 1ps
`default_nettype none

module svc_encoder_pins (
    input wire clk,
    input wire serial_in,
    output wire serial_out
);
    reg [19:0] inputs;
    reg [66:0] outputs;
    wire [66:0] results;
    wire captures = inputs[19];

    assign serial_out = outputs[0];

    always @(posedge clk) begin
        inputs <= {inputs[18:0], serial_in};
        outputs <= captures ? results : outputs >> 1;
    end

    svc_encoder core (
        .clk(clk), .rst(inputs[18]),
        .s_axis_tdata(inputs[15:0]), .s_axis_tvalid(inputs[16]), .s_axis_tready(results[64]),
        .m_axis_tdata(results[31:0]), .m_axis_tuser(results[63:32]), .m_axis_tvalid(results[65]),
        .m_axis_tready(inputs[17]), .m_axis_tlast(results[66])
    );
endmodule

`default_nettype wire
