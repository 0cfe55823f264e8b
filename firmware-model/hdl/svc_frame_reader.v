// Finds requests in the bytes from the host. It undoes the escapes, checks the CRC, and splits the fields.
`timescale 1ns / 1ps
`default_nettype none

module svc_frame_reader (
    input wire clk,
    input wire rst,

    input wire [7:0] wire_data,
    input wire wire_valid,

    // The payload as 16-bit values, before the frame's CRC has been checked. The CRC follows as two more values.
    output wire boundary,
    output wire [15:0] value,
    output wire value_valid,

    // is_request is high with the flag byte that ends a valid request. The fields then hold until the next byte.
    output wire is_request,
    output wire [7:0] request_type,
    output wire [31:0] nonce,
    output wire [31:0] sequence_number,
    output wire [87:0] payload_start,
    output reg [11:0] payload_bytes // saturates at a count that is larger than any valid request's
);
    localparam [7:0] FLAG = 8'h7e, ESCAPE = 8'h7d, ESCAPE_XOR = 8'h20;
    localparam [11:0] HEADER_BYTES = 9, CRC_BYTES = 4, KEPT_BYTES = 20, MAX_LENGTH = 12'hfff;
    localparam [31:0] CRC_RESIDUE = 32'h2144df1c; // the CRC of any bytes followed by their own CRC

    reg [8*KEPT_BYTES-1:0] kept;
    reg [11:0] length;
    reg [7:0] previous;
    reg is_escaped;

    wire is_escape = wire_data == ESCAPE && !is_escaped;
    wire [7:0] data = is_escaped ? wire_data ^ ESCAPE_XOR : wire_data;
    wire data_valid = wire_valid && !boundary && !is_escape;

    wire [31:0] crc;
    svc_crc check (.clk(clk), .clear(rst || boundary), .data(data), .valid(data_valid), .crc(crc));

    assign {payload_start, sequence_number, nonce, request_type} = kept;
    assign boundary = wire_valid && wire_data == FLAG;
    assign value = {data, previous};
    assign value_valid = data_valid && length > HEADER_BYTES && !length[0];

    // A frame with a reply's type (bit 7 set) is an echo of the agent's own output, and is ignored.
    wire is_sound = length >= HEADER_BYTES + CRC_BYTES && !is_escaped && crc == CRC_RESIDUE;
    assign is_request = boundary && is_sound && !request_type[7];

    integer place;
    always @(posedge clk) begin
        if (wire_valid)
            is_escaped <= is_escape;
        if (data_valid) begin
            previous <= data;
            if (length != MAX_LENGTH)
                length <= length + 1'b1;
            if (length < KEPT_BYTES) begin
                for (place = 0; place < KEPT_BYTES; place = place + 1) begin
                    if (length[4:0] == place[4:0])
                        kept[8*place +: 8] <= data;
                end
            end
        end
        if (boundary)
            payload_bytes <= length - HEADER_BYTES - CRC_BYTES;
        if (rst || boundary) begin
            length <= 12'd0;
            is_escaped <= 1'b0;
        end
    end
endmodule

`default_nettype wire
