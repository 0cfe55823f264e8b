// The device's side of wire protocol 1, on a stream of bytes each way. It offers encode, ml and seeded vectors, run
// by the cores in svc_dut_encoder.v and svc_dut_decoder.v.
//
// The agent can take a byte on every clock while idle, and takes no bytes while it works on a request.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_agent (
    input wire clk,
    input wire rst,
    input wire [15:0] window, // the capacity in bytes of a FIFO before s_axis; 0 is always safe

    input wire [7:0] s_axis_tdata,
    input wire s_axis_tvalid,
    output wire s_axis_tready,

    output wire [7:0] m_axis_tdata,
    output wire m_axis_tvalid,
    input wire m_axis_tready
);
    localparam [7:0] PROTOCOL = 8'd1;
    localparam [7:0] HELLO = 8'd1, ENCODE = 8'd2, ML = 8'd3, SEEDED = 8'd5, REPLY = 8'h80, REFUSAL = 8'hff;
    localparam [1:0] ACCEPTED = 2'd0, NO_SESSION = 2'd1, UNSUPPORTED = 2'd2, MALFORMED = 2'd3;
    localparam [11:0] ENCODE_BYTES = 12'd2, SEEDED_BYTES = 12'd11;
    localparam [31:0] ML_BYTES = 8 * `SVC_CHIPS;
    localparam [4:0] HEADER_BYTES = 5'd9, HELLO_BYTES = 5'd14, DIGEST_BYTES = 5'd4, REFUSAL_BYTES = 5'd1;
    localparam [63:0] FINGERPRINT = `SVC_FINGERPRINT;

    localparam [3:0] LISTEN = 4'd0, CHECK = 4'd1, DISPATCH = 4'd2, RUN = 4'd3;
    localparam [3:0] NEXT_SEED = 4'd4, DRAW = 4'd5, DIGEST = 4'd6;
    localparam [3:0] SEND_HEAD = 4'd7, SEND_STAGES = 4'd8, SEND_END = 4'd9;
    reg [3:0] state;

    // The request.
    wire [7:0] request_type;
    wire [31:0] nonce, sequence_number;
    wire [87:0] payload;
    wire [11:0] payload_bytes;
    wire [15:0] sent_value;
    wire boundary, sent_value_valid, is_request;
    assign s_axis_tready = state == LISTEN;
    svc_frame_reader reader (
        .clk(clk), .rst(rst), .wire_data(s_axis_tdata), .wire_valid(s_axis_tvalid && s_axis_tready),
        .boundary(boundary), .value(sent_value), .value_valid(sent_value_valid),
        .is_request(is_request), .request_type(request_type), .nonce(nonce), .sequence_number(sequence_number),
        .payload_start(payload), .payload_bytes(payload_bytes)
    );

    wire is_hello = request_type == HELLO;
    wire is_seeded = request_type == SEEDED;
    wire [7:0] operation = is_seeded ? payload[7:0] : request_type;
    wire is_encode = operation == ENCODE;
    wire [15:0] sent_message = payload[15:0];
    wire [31:0] seed = payload[39:8];
    wire [31:0] first = payload[71:40];
    wire [15:0] count = payload[87:72];

    // Decide whether to refuse the request. The reasons are tested in the order that the protocol specifies.
    wire [15:0] stages;
    wire can_encode = stages[`SVC_STAGE_SAMPLES];
    wire can_decode = stages[`SVC_STAGE_MESSAGE];
    wire is_offered = is_encode ? can_encode : operation == ML && can_decode;
    wire is_message = payload_bytes == ENCODE_BYTES && sent_message >> `SVC_BITS == 16'd0;
    wire is_well_formed = is_seeded || (is_encode ? is_message : payload_bytes == ML_BYTES[11:0]);
    reg [31:0] session;
    reg in_session;
    reg [1:0] refusal;

    always @(posedge clk) begin
        if (state == CHECK) begin
            refusal <= ACCEPTED;
            if (is_hello) begin
                session <= nonce;
                in_session <= 1'b1;
            end else if (!in_session || nonce != session) begin
                refusal <= NO_SESSION;
            end else if (is_seeded && payload_bytes != SEEDED_BYTES) begin
                refusal <= MALFORMED;
            end else if (!is_offered) begin
                refusal <= UNSUPPORTED;
            end else if (!is_well_formed) begin
                refusal <= MALFORMED;
            end
        end
        if (rst)
            in_session <= 1'b0;
    end

    // Run the request's vectors.
    reg [31:0] next_seed;
    reg [15:0] remaining;
    wire draws = state == NEXT_SEED && remaining != 16'd0;
    wire [15:0] drawn_message, drawn_value;
    wire drawn_value_valid, is_drawn;
    svc_seeded seeded (
        .clk(clk), .rst(rst), .start(draws), .seed(next_seed), .is_encode(is_encode),
        .message(drawn_message), .value(drawn_value), .value_valid(drawn_value_valid), .done(is_drawn)
    );

    wire [7:0] stage_data;
    wire stage_valid, is_busy, writer_ready;
    svc_runner runner (
        .clk(clk), .rst(rst), .stages(stages),
        .rewind(boundary || draws),
        .value(drawn_value_valid ? drawn_value : sent_value), .value_valid(drawn_value_valid || sent_value_valid),
        .message(is_seeded ? drawn_message : sent_message), .is_encode(is_encode), .start(state == RUN),
        .data(stage_data), .valid(stage_valid), .ready(state == DIGEST || (state == SEND_STAGES && writer_ready)),
        .is_busy(is_busy)
    );

    wire [31:0] digest;
    svc_crc digester (
        .clk(clk), .clear(state == DISPATCH), .data(stage_data), .valid(state == DIGEST && stage_valid), .crc(digest)
    );

    // The reply. "head" is the header, followed by any payload other than stage values.
    wire is_refused = refusal != ACCEPTED;
    wire has_stages = !is_refused && !is_hello && !is_seeded;
    wire [7:0] types = {2'b0, 1'b1, 1'b0, can_decode, can_encode, 2'b0};
    wire [63:0] fingerprint_bytes = {
        FINGERPRINT[7:0], FINGERPRINT[15:8], FINGERPRINT[23:16], FINGERPRINT[31:24],
        FINGERPRINT[39:32], FINGERPRINT[47:40], FINGERPRINT[55:48], FINGERPRINT[63:56]
    };
    reg [111:0] short_payload;
    reg [4:0] short_bytes, position;

    always @* begin
        short_payload = {window, stages, types, fingerprint_bytes, PROTOCOL};
        short_bytes = is_hello ? HELLO_BYTES : 5'd0;
        if (is_refused) begin
            short_payload[7:0] = {6'b0, refusal};
            short_bytes = REFUSAL_BYTES;
        end else if (is_seeded) begin
            short_payload[31:0] = digest;
            short_bytes = DIGEST_BYTES;
        end
    end

    wire [183:0] head = {short_payload, sequence_number, nonce, is_refused ? REFUSAL : REPLY | request_type};
    svc_frame_writer writer (
        .clk(clk), .rst(rst),
        .data(state == SEND_HEAD ? head[8*position +: 8] : stage_data), .is_end(state == SEND_END),
        .valid(state == SEND_HEAD || state == SEND_END || (state == SEND_STAGES && stage_valid)), .ready(writer_ready),
        .m_axis_tdata(m_axis_tdata), .m_axis_tvalid(m_axis_tvalid), .m_axis_tready(m_axis_tready)
    );

    always @(posedge clk) begin
        case (state)
            LISTEN: if (is_request) state <= CHECK;
            CHECK: state <= DISPATCH;
            DISPATCH: begin
                position <= 5'd0;
                next_seed <= seed + first;
                remaining <= count;
                if (is_refused || is_hello)
                    state <= SEND_HEAD;
                else
                    state <= is_seeded ? NEXT_SEED : RUN;
            end
            NEXT_SEED: begin
                next_seed <= next_seed + 1'b1;
                remaining <= remaining - 1'b1;
                state <= draws ? DRAW : SEND_HEAD;
            end
            DRAW: if (is_drawn) state <= RUN;
            RUN: state <= is_seeded ? DIGEST : SEND_HEAD;
            DIGEST: if (!is_busy) state <= NEXT_SEED;
            SEND_HEAD: if (writer_ready) begin
                position <= position + 1'b1;
                if (position == HEADER_BYTES + short_bytes - 5'd1)
                    state <= has_stages ? SEND_STAGES : SEND_END;
            end
            SEND_STAGES: if (!is_busy) state <= SEND_END;
            default: if (writer_ready) state <= LISTEN;
        endcase
        if (rst)
            state <= LISTEN;
    end
endmodule

`default_nettype wire
