// Frames a reply's bytes: it adds the flag bytes, the CRC and the escapes.
`timescale 1ns / 1ps
`default_nettype none

module svc_frame_writer (
    input wire clk,
    input wire rst,

    // A transfer with is_end carries no byte, and closes the frame.
    input wire [7:0] data,
    input wire is_end,
    input wire valid,
    output wire ready,

    output reg [7:0] m_axis_tdata,
    output reg m_axis_tvalid,
    input wire m_axis_tready
);
    localparam [7:0] FLAG = 8'h7e, ESCAPE = 8'h7d, ESCAPE_XOR = 8'h20;
    localparam [1:0] OPEN = 2'd0, BODY = 2'd1, CHECK = 2'd2, CLOSE = 2'd3;

    reg [1:0] state, crc_byte;
    reg is_escaped;

    wire [31:0] crc;
    svc_crc check (.clk(clk), .clear(state == OPEN), .data(data), .valid(valid && ready && !is_end), .crc(crc));

    wire has_room = !m_axis_tvalid || m_axis_tready;
    wire has_byte = state == CHECK || (state == BODY && valid && !is_end);
    wire [7:0] next = state == CHECK ? crc[8*crc_byte +: 8] : data;
    wire needs_escape = has_byte && !is_escaped && (next == FLAG || next == ESCAPE);
    wire has_flag = (state == OPEN && valid) || state == CLOSE;

    assign ready = state == BODY && has_room && !needs_escape;

    always @(posedge clk) begin
        if (has_room) begin
            m_axis_tvalid <= has_flag || has_byte;
            is_escaped <= needs_escape;
            if (has_flag)
                m_axis_tdata <= FLAG;
            else if (needs_escape)
                m_axis_tdata <= ESCAPE;
            else if (has_byte)
                m_axis_tdata <= is_escaped ? next ^ ESCAPE_XOR : next;

            case (state)
                OPEN: if (valid) state <= BODY;
                BODY: if (valid && is_end) state <= CHECK;
                CHECK: if (!needs_escape) begin
                    crc_byte <= crc_byte + 1'b1;
                    if (crc_byte == 2'd3)
                        state <= CLOSE;
                end
                CLOSE: state <= OPEN;
            endcase
        end
        if (rst) begin
            state <= OPEN;
            crc_byte <= 2'd0;
            is_escaped <= 1'b0;
            m_axis_tvalid <= 1'b0;
        end
    end
endmodule

`default_nettype wire
