// Loads one $readmemh file of vectors, and compares a core's values with the file's values.
`timescale 1ns / 1ps
`default_nettype none

module svc_vector_file #(
    parameter NAME = "",
    parameter VECTORS = 1,
    parameter VALUES = 1, // the number of values per vector
    parameter BITS = 16
) (
    output reg [31:0] errors
);
    localparam WORDS = VECTORS * VALUES;
    localparam MAX_SHOWN = 5;
    localparam [31:0] MASK = 32'hffffffff >> (32 - BITS);

    // No file sets bit 32, so a marker there detects a missing or short file, even in a two-state simulator.
    reg [32:0] words [0:WORDS-1];

    initial begin
        errors = 0;
        words[WORDS-1] = {1'b1, 32'b0};
        $readmemh(NAME, words);
        if (words[WORDS-1][32] !== 1'b0) begin
            $display("%0s is missing or too short", NAME);
            errors = 1;
        end
    end

    function [15:0] word(input integer index);
        word = words[index][15:0];
    endfunction

    // The caller extends the value to 32 bits: with its sign if is_signed, and otherwise with zeros.
    task compare(input integer index, input [31:0] value, input is_signed);
        reg [31:0] expected;
        begin
            expected = words[index][31:0];
            if (is_signed && expected[BITS-1])
                expected = expected | ~MASK;
            if (index >= WORDS || (value == expected) !== 1'b1) begin
                if (errors < MAX_SHOWN) begin
                    $display(
                        "%0s: value %0d of vector %0d is %0d, not %0d",
                        NAME, index % VALUES, index / VALUES, $signed(value), $signed(expected)
                    );
                end
                errors = errors + 1;
            end
        end
    endtask
endmodule

`default_nettype wire
