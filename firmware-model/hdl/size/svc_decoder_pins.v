// Wraps the decoder in shift registers on three pins, so that it can be placed and timed on a small package. Every port
// of the decoder is registered.
`timescale 1ns / 1ps
`default_nettype none

module svc_decoder_pins (
    input wire clk,
    input wire serial_in,
    output wire serial_out
);
    reg [68:0] inputs;
    reg [65:0] outputs;
    wire [65:0] results;
    wire captures = inputs[68];

    assign serial_out = outputs[0];

    always @(posedge clk) begin
        inputs <= {inputs[67:0], serial_in};
        outputs <= captures ? results : outputs >> 1;
    end

    svc_decoder core (
        .clk(clk), .rst(inputs[67]),
        .s_axis_tdata(inputs[63:0]), .s_axis_tvalid(inputs[64]), .s_axis_tready(results[64]), .s_axis_tlast(inputs[65]),
        .m_axis_tdata(results[63:0]), .m_axis_tvalid(results[65]), .m_axis_tready(inputs[66])
    );
endmodule

`default_nettype wire
