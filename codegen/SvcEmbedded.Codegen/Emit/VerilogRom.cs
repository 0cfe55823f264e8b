namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// Emits the ROM as a Verilog-2001 module. It is a clocked case statement with no initial block, so ASIC tools accept
/// it too.
/// </summary>
internal static class VerilogRom
{
    public static string Format(RomWords words, Prefix prefix) =>
        $"""
            {words.Comment("//")}
            `timescale 1ns / 1ps

            // data is the word at addr, one rising edge of clk later. Past the last word it is zero.
            module {prefix.Lower}_rom (
                input wire clk,
                input wire [{words.AddressBits - 1}:0] addr,
                output reg [{words.Width - 1}:0] data
            );
                always @(posedge clk) begin
                    case (addr)
            {string.Join('\n', Cases(words))}
                        default: data <= {words.Width}'h0;
                    endcase
                end
            endmodule

            """;

    private static IEnumerable<string> Cases(RomWords words) =>
        words
            .Hex()
            .Select((word, address) => $"            {words.AddressBits}'d{address}: data <= {words.Width}'h{word};");
}
