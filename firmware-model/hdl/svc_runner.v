// Runs one vector through a core under test, stores the core's stages, and then sends them as a reply's payload.
//
// On alternate vectors it applies random input stalls and output back-pressure, so that the handshakes are tested too.
`timescale 1ns / 1ps
`default_nettype none
`include "svc_codec.vh"

module svc_runner (
    input wire clk,
    input wire rst,
    output wire [15:0] stages, // a mask of the stages that the cores expose

    // The input: a block for ml, or a message to encode.
    input wire rewind,
    input wire [15:0] value,
    input wire value_valid,
    input wire [15:0] message,
    input wire is_encode,
    input wire start,

    // The payload. is_busy is high from the clock after start until the last payload byte has been taken.
    output wire [7:0] data,
    output reg valid,
    input wire ready,
    output wire is_busy
);
    localparam SOFT = 8 * `SVC_SOFT_BYTES;
    localparam CORRELATION = 2 * SOFT;
    localparam [15:0] NOISE_TAPS = 16'hb400;

    reg is_running, stalls;
    reg [15:0] noise;
    wire pause = stalls && noise[0];
    wire takes_output = is_running && !(stalls && noise[7]);

    wire [15:0] encoder_stages;
    wire [31:0] samples, support;
    wire message_ready, samples_valid, samples_last;
    reg message_valid;
    svc_dut_encoder encoder (
        .clk(clk), .rst(rst), .stages(encoder_stages),
        .s_axis_tdata(message), .s_axis_tvalid(message_valid), .s_axis_tready(message_ready),
        .m_axis_tdata(samples), .m_axis_tuser(support), .m_axis_tvalid(samples_valid),
        .m_axis_tready(takes_output), .m_axis_tlast(samples_last)
    );

    wire [63:0] chip;
    wire chip_valid, chip_ready, chip_last;
    svc_block_buffer block (
        .clk(clk), .rst(rst),
        .rewind(rewind), .value(value), .value_valid(value_valid), .play(start && !is_encode), .pause(pause),
        .m_axis_tdata(chip), .m_axis_tvalid(chip_valid), .m_axis_tready(chip_ready), .m_axis_tlast(chip_last)
    );

    wire [15:0] decoder_stages;
    wire [63:0] decision, matched;
    wire [31:0] soft_values, u, v;
    wire [7:0] shift;
    wire decision_valid, matched_valid, soft_valid, u_valid, v_valid;
    svc_dut_decoder decoder (
        .clk(clk), .rst(rst), .stages(decoder_stages),
        .s_axis_tdata(chip), .s_axis_tvalid(chip_valid), .s_axis_tready(chip_ready), .s_axis_tlast(chip_last),
        .m_axis_tdata(decision), .m_axis_tvalid(decision_valid), .m_axis_tready(takes_output),
        .tap_matched(matched), .tap_matched_valid(matched_valid), .tap_shift(shift),
        .tap_soft(soft_values), .tap_soft_valid(soft_valid),
        .tap_u(u), .tap_u_valid(u_valid), .tap_v(v), .tap_v_valid(v_valid)
    );

    assign stages = encoder_stages | decoder_stages;

    // The wire protocol does not carry these bits, which are only sign extension.
    wire unused_signs = |{soft_values >> SOFT, u >> CORRELATION, v >> CORRELATION};

    wire takes_samples = is_encode && samples_valid && takes_output;
    wire takes_decision = !is_encode && decision_valid && takes_output;
    wire finishes = (takes_samples && samples_last) || takes_decision;
    reg [31:0] kept_support;
    reg [63:0] kept_decision;
    reg [7:0] kept_shift;

    always @(posedge clk) begin
        if (is_running)
            noise <= noise[0] ? (noise >> 1) ^ NOISE_TAPS : noise >> 1;
        if (message_ready)
            message_valid <= 1'b0;
        if (takes_samples)
            kept_support <= support;
        if (takes_decision) begin
            kept_decision <= decision;
            kept_shift <= shift;
        end
        if (finishes)
            is_running <= 1'b0;
        if (start) begin
            is_running <= 1'b1;
            message_valid <= is_encode;
            stalls <= !stalls;
        end
        if (rst) begin
            is_running <= 1'b0;
            message_valid <= 1'b0;
            stalls <= 1'b0;
            noise <= 16'd1;
        end
    end

    // The next value is fetched while the last byte of the previous value goes out.
    wire [3:0] next_stage;
    wire [1:0] next_last_byte;
    wire next_is_q, next_valid, is_listed;
    reg [3:0] stage;
    reg [1:0] byte_index, last_byte;
    reg is_q;
    wire has_room = !valid || (ready && byte_index == last_byte);
    wire fetches = has_room && next_valid;
    svc_stage_order order (
        .clk(clk), .rst(rst), .start(finishes), .stages(is_encode ? encoder_stages : decoder_stages),
        .stage(next_stage), .is_q(next_is_q), .last_byte(next_last_byte),
        .valid(next_valid), .ready(has_room), .is_idle(is_listed)
    );

    assign is_busy = is_running || !is_listed || valid;

    // The samples share a buffer with the matched values. Synthesis removes the buffer of a stage that the cores do not
    // expose.
    wire fetches_chip = fetches && !next_is_q;
    wire fetches_correlation = fetches && next_stage == `SVC_STAGE_CORRELATION;
    wire keeps_matched = matched_valid && stages[`SVC_STAGE_MATCHED];
    wire [63:0] kept_chip;
    wire [2*SOFT-1:0] kept_soft;
    wire [CORRELATION-1:0] kept_u, kept_v;
    svc_tap_buffer #(.WIDTH(64), .ADDRESS_BITS(`SVC_CHIP_INDEX_BITS)) chip_buffer (
        .clk(clk), .clear(start),
        .value(keeps_matched ? matched : {16'b0, samples[31:16], 16'b0, samples[15:0]}),
        .write(takes_samples || keeps_matched),
        .read(fetches_chip && (next_stage == `SVC_STAGE_SAMPLES || next_stage == `SVC_STAGE_MATCHED)), .data(kept_chip)
    );
    svc_tap_buffer #(.WIDTH(2 * SOFT), .ADDRESS_BITS(`SVC_CHIP_INDEX_BITS)) soft_buffer (
        .clk(clk), .clear(start),
        .value({soft_values[16 +: SOFT], soft_values[0 +: SOFT]}), .write(soft_valid && stages[`SVC_STAGE_SOFT]),
        .read(fetches_chip && next_stage == `SVC_STAGE_SOFT), .data(kept_soft)
    );
    svc_tap_buffer #(.WIDTH(CORRELATION), .ADDRESS_BITS(`SVC_STEP_BITS)) u_buffer (
        .clk(clk), .clear(start),
        .value(u[CORRELATION-1:0]), .write(u_valid && stages[`SVC_STAGE_CORRELATION]),
        .read(fetches_correlation && !next_is_q), .data(kept_u)
    );
    svc_tap_buffer #(.WIDTH(CORRELATION), .ADDRESS_BITS(`SVC_STEP_BITS)) v_buffer (
        .clk(clk), .clear(start),
        .value(v[CORRELATION-1:0]), .write(v_valid && stages[`SVC_STAGE_CORRELATION]),
        .read(fetches_correlation && next_is_q), .data(kept_v)
    );

    reg [31:0] word;
    always @* begin
        word = 32'd0;
        case (stage)
            `SVC_STAGE_SUPPORT: word[15:0] = is_q ? kept_support[31:16] : kept_support[15:0];
            `SVC_STAGE_SAMPLES, `SVC_STAGE_MATCHED: word = is_q ? kept_chip[63:32] : kept_chip[31:0];
            `SVC_STAGE_SHIFT: word[7:0] = kept_shift;
            `SVC_STAGE_SOFT: word[SOFT-1:0] = is_q ? kept_soft[SOFT +: SOFT] : kept_soft[0 +: SOFT];
            `SVC_STAGE_CORRELATION: word[CORRELATION-1:0] = is_q ? kept_v : kept_u;
            `SVC_STAGE_MESSAGE: word[15:0] = kept_decision[15:0];
            `SVC_STAGE_METRIC: word = kept_decision[47:16];
            `SVC_STAGE_CONFIDENCE: word[7:0] = kept_decision[55:48];
            default: word[7:0] = kept_decision[63:56];
        endcase
    end

    assign data = word[8*byte_index +: 8];

    always @(posedge clk) begin
        if (fetches) begin
            stage <= next_stage;
            is_q <= next_is_q;
            last_byte <= next_last_byte;
            byte_index <= 2'd0;
        end else if (valid && ready) begin
            byte_index <= byte_index + 1'b1;
        end
        if (has_room)
            valid <= next_valid;
        if (rst)
            valid <= 1'b0;
    end
endmodule

`default_nettype wire
