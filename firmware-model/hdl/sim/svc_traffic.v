// A traffic generator and handshake monitor for a core. It applies random input stalls, output back-pressure, and
// resets in the middle of a block. It checks that a stalled output holds its value, and measures the latency.
`timescale 1ns / 1ps
`default_nettype none

module svc_traffic #(
    parameter NAME = "",
    parameter VECTORS = 1,
    parameter WIDTH = 1,
    parameter PATIENCE = 1000000 // the time-out for one block, in clocks
) (
    input wire clk,
    input wire [2:0] waivers, // from svc_stream_check
    input wire is_present,

    output reg rst,
    output wire pauses, // the source should offer nothing new
    output wire m_ready,
    output reg [31:0] noise,

    input wire starts, // a block's first input is taken
    input wire ends_input, // a block's last input is taken
    input wire m_valid,
    input wire [WIDTH-1:0] m_data,
    input wire finishes, // a block's last output is taken

    output reg [31:0] checked,
    output reg [31:0] errors,
    output reg done
);
    integer idle = 0, duration = 1, fuse = -1, resets = 0, spared = 0;
    integer latency = -1, least = PATIENCE, most = 0;
    wire waives_overlap = waivers[0], waives_valid = waivers[1], waives_reset = waivers[2];
    reg waited = 1'b0, is_busy = 1'b0;
    reg [WIDTH-1:0] held;

    initial begin
        rst = 1'b1;
        noise = 32'd1;
        checked = 0;
        errors = 0;
        done = 1'b0;
    end

    // Each block has one of four patterns: no stalls, input stalls, output stalls, or both. A sink may wait for valid.
    reg [1:0] pattern = 2'd0;
    assign pauses = (pattern[0] && noise[31]) || (waives_overlap && (ends_input || is_busy));
    assign m_ready = !pattern[1] || ((waited || waives_valid) && noise[30:29] == 2'd0);

    task complain(input [8*40-1:0] what);
        begin
            $display("%0s: %0s, at vector %0d", NAME, what, checked);
            errors <= errors + 1;
            done <= 1'b1;
        end
    endtask

    always @(posedge clk) begin
        noise <= noise * 32'd1664525 + 32'd1013904223;
        idle <= idle + 1;
        waited <= !rst && m_valid && !m_ready;
        held <= m_data;
        is_busy <= !rst && !finishes && (is_busy || ends_input);
        rst <= fuse == 0;
        fuse <= fuse >= 0 ? fuse - 1 : -1;

        if (rst) begin
            idle <= 0;
            latency <= -1;
        end else if (!done) begin
            // About one vector in five gets a reset, after a random delay below the previous block's duration.
            if (starts && !waives_reset && fuse < 0 && checked >= spared && noise[28:27] == 2'd0) begin
                fuse <= {12'b0, noise[26:7]} % duration;
                spared <= checked + 2;
                resets <= resets + 1;
            end

            if (latency >= 0)
                latency <= m_valid ? -1 : latency + 1;
            if (latency >= 0 && m_valid) begin
                least <= latency < least ? latency : least;
                most <= latency > most ? latency : most;
            end
            if (ends_input)
                latency <= 1;

            if (finishes) begin
                checked <= checked + 1;
                pattern <= noise[24:23];
                duration <= idle + 1;
                idle <= 0;
            end

            if (!is_present) begin
                $display("%0s: not offered", NAME);
                done <= 1'b1;
            end else if (checked == VECTORS) begin
                $display(
                    "%0s: %0d vectors, %0d resets, %0d to %0d clocks from the last input to the first output",
                    NAME, checked, resets, least, most
                );
                done <= 1'b1;
            end else if (m_valid !== 1'b0 && m_valid !== 1'b1) begin
                complain("m_axis_tvalid is unknown");
            end else if (waited && (!m_valid || m_data !== held)) begin
                complain("the output changed before it was taken");
            end else if (idle > PATIENCE) begin
                complain("no output came");
            end
        end
    end
endmodule

`default_nettype wire
