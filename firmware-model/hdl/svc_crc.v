// zlib's CRC-32, at one byte per clock.
`timescale 1ns / 1ps
`default_nettype none

module svc_crc (
    input wire clk,
    input wire clear,
    input wire [7:0] data,
    input wire valid,
    output wire [31:0] crc
);
    localparam [31:0] POLYNOMIAL = 32'hedb88320;

    function [31:0] add_byte(input [31:0] so_far, input [7:0] value);
        integer n;
        begin
            add_byte = so_far ^ {24'b0, value};
            for (n = 0; n < 8; n = n + 1)
                add_byte = add_byte[0] ? (add_byte >> 1) ^ POLYNOMIAL : add_byte >> 1;
        end
    endfunction

    reg [31:0] state;
    assign crc = ~state;

    always @(posedge clk) begin
        if (clear)
            state <= 32'hffffffff;
        else if (valid)
            state <= add_byte(state, data);
    end
endmodule

`default_nettype wire
