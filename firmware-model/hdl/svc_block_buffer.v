// Buffers a block in wire order, all of y and then all of h, and streams it to the decoder one chip at a time.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_block_buffer (
    input wire clk,
    input wire rst,

    // Values past the block's end are ignored.
    input wire rewind,
    input wire [15:0] value,
    input wire value_valid,

    input wire play,
    input wire pause,
    output reg [63:0] m_axis_tdata,
    output reg m_axis_tvalid,
    input wire m_axis_tready,
    output reg m_axis_tlast
);
    localparam INDEX = `SVC_CHIP_INDEX_BITS;
    localparam [31:0] LAST_CHIP = `SVC_CHIPS - 1;
    localparam [1:0] Y = 2'd0, H = 2'd1, FULL = 2'd2;

    reg [31:0] y [0:(1 << INDEX)-1];
    reg [31:0] h [0:(1 << INDEX)-1];
    reg [15:0] value_i;
    reg [1:0] part;
    reg [INDEX-1:0] written, played;
    reg is_q, is_playing;

    wire writes = value_valid && is_q && part != FULL;
    wire has_room = !m_axis_tvalid || m_axis_tready;
    wire reads = is_playing && has_room && !pause;
    wire writes_last = written == LAST_CHIP[INDEX-1:0];
    wire reads_last = played == LAST_CHIP[INDEX-1:0];

    always @(posedge clk) begin
        if (writes && part == Y)
            y[written] <= {value, value_i};
        if (writes && part == H)
            h[written] <= {value, value_i};
        if (reads && !writes)
            m_axis_tdata <= {h[played], y[played]};
    end

    always @(posedge clk) begin
        if (value_valid) begin
            value_i <= value;
            is_q <= !is_q;
        end
        if (writes) begin
            written <= writes_last ? {INDEX{1'b0}} : written + 1'b1;
            if (writes_last)
                part <= part + 1'b1;
        end
        if (rst || rewind) begin
            part <= Y;
            written <= {INDEX{1'b0}};
            is_q <= 1'b0;
        end

        if (has_room)
            m_axis_tvalid <= reads;
        if (reads) begin
            m_axis_tlast <= reads_last;
            played <= played + 1'b1;
            is_playing <= !reads_last;
        end
        if (play) begin
            played <= {INDEX{1'b0}};
            is_playing <= 1'b1;
        end
        if (rst) begin
            is_playing <= 1'b0;
            m_axis_tvalid <= 1'b0;
        end
    end
endmodule

`default_nettype wire
