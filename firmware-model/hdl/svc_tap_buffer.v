// Stores the values from a core's tap, and returns them in the same order.
//
// A read past the last stored value gives zero, so that an earlier vector's value cannot hide a missing value.
`timescale 1ns / 1ps
`default_nettype none

module svc_tap_buffer #(
    parameter WIDTH = 16,
    parameter ADDRESS_BITS = 8
) (
    input wire clk,
    input wire clear,

    input wire [WIDTH-1:0] value,
    input wire write,

    // The next value is in data one clock after read. All writes must come before the first read.
    input wire read,
    output wire [WIDTH-1:0] data
);
    reg [WIDTH-1:0] values [0:(1 << ADDRESS_BITS)-1];
    reg [ADDRESS_BITS:0] write_at, read_at;
    reg [WIDTH-1:0] fetched;
    reg was_written;

    assign data = was_written ? fetched : {WIDTH{1'b0}};

    always @(posedge clk) begin
        if (write) begin
            values[write_at[ADDRESS_BITS-1:0]] <= value;
            write_at <= write_at + 1'b1;
        end else if (read) begin
            fetched <= values[read_at[ADDRESS_BITS-1:0]];
            was_written <= read_at < write_at;
            read_at <= read_at + 1'b1;
        end
        if (clear) begin
            write_at <= {(ADDRESS_BITS + 1){1'b0}};
            read_at <= {(ADDRESS_BITS + 1){1'b0}};
        end
    end
endmodule

`default_nettype wire
