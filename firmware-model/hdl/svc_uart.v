// A UART with 8 data bits, no parity and one stop bit, between two pins and two streams of bytes.
//
// It buffers one received byte. A byte that arrives while the buffer is full, or that has no stop bit, is lost, and the
// host repeats its request.
`timescale 1ns / 1ps
`default_nettype none

module svc_uart #(
    parameter [15:0] CLOCKS_PER_BIT = 104 // at least 8; the clock frequency over the baud rate, to within 2%
) (
    input wire clk,
    input wire rst,

    input wire rx,
    output reg [7:0] m_axis_tdata,
    output reg m_axis_tvalid,
    input wire m_axis_tready,

    output wire tx,
    input wire [7:0] s_axis_tdata,
    input wire s_axis_tvalid,
    output wire s_axis_tready
);
    localparam [3:0] FRAME_BITS = 4'd10;

    // The rx pin is asynchronous to clk, so it passes through a synchroniser of two flip-flops.
    reg rx_raw, rx_level, rx_before;
    reg [15:0] rx_wait;
    reg [3:0] rx_bits_left;
    reg [7:0] rx_bits;

    always @(posedge clk) begin
        {rx_before, rx_level, rx_raw} <= {rx_level, rx_raw, rx};
        if (m_axis_tready)
            m_axis_tvalid <= 1'b0;

        if (rx_bits_left == 4'd0) begin
            rx_wait <= CLOCKS_PER_BIT / 16'd2 - 16'd1;
            if (rx_before && !rx_level)
                rx_bits_left <= FRAME_BITS;
        end else if (rx_wait != 16'd0) begin
            rx_wait <= rx_wait - 1'b1;
        end else begin
            // The middle of a bit. A start bit that has ended by now was a glitch.
            rx_wait <= CLOCKS_PER_BIT - 16'd1;
            rx_bits <= {rx_level, rx_bits[7:1]};
            rx_bits_left <= rx_bits_left == FRAME_BITS && rx_level ? 4'd0 : rx_bits_left - 1'b1;
            if (rx_bits_left == 4'd1 && rx_level && (!m_axis_tvalid || m_axis_tready)) begin
                m_axis_tdata <= rx_bits;
                m_axis_tvalid <= 1'b1;
            end
        end
        if (rst) begin
            rx_bits_left <= 4'd0;
            m_axis_tvalid <= 1'b0;
        end
    end

    // The shift register is inverted, so that flip-flops which start at zero leave the line idle.
    reg [8:0] tx_inverted;
    reg [15:0] tx_wait;
    reg [3:0] tx_bits_left;

    assign tx = !tx_inverted[0];
    assign s_axis_tready = tx_bits_left == 4'd0;

    always @(posedge clk) begin
        if (s_axis_tready) begin
            tx_wait <= CLOCKS_PER_BIT - 16'd1;
            if (s_axis_tvalid) begin
                tx_inverted <= ~{s_axis_tdata, 1'b0};
                tx_bits_left <= FRAME_BITS;
            end
        end else if (tx_wait != 16'd0) begin
            tx_wait <= tx_wait - 1'b1;
        end else begin
            tx_wait <= CLOCKS_PER_BIT - 16'd1;
            tx_inverted <= tx_inverted >> 1;
            tx_bits_left <= tx_bits_left - 1'b1;
        end
        if (rst) begin
            tx_inverted <= 9'd0;
            tx_bits_left <= 4'd0;
        end
    end
endmodule

`default_nettype wire
