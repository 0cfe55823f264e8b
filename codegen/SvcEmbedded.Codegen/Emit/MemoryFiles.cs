using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>Writes the memory initialisation files of FPGA tools and simulators: MEM, COE and MIF.</summary>
internal static class MemoryFiles
{
    /// <summary>For Verilog's $readmemh, where an address counts words.</summary>
    public static string Mem(RomWords words, uint? firstWord)
    {
        if ((long?)firstWord + words.Depth > MemorySegment.AddressSpace)
        {
            throw new InputException(
                $"the table has {words.Depth} words, "
                    + $"so from --base-address 0x{firstWord:X8} it would pass the last 32-bit address"
            );
        }

        string addressLine = firstWord is null ? "" : $"@{firstWord:X}\n";
        return $"{words.Comment("//")}\n{addressLine}{string.Join('\n', words.Hex())}\n";
    }

    /// <summary>For AMD (Xilinx) tools.</summary>
    public static string Coe(RomWords words) =>
        $"""
            {words.Comment(";")}
            memory_initialization_radix=16;
            memory_initialization_vector=
            {string.Join(",\n", words.Hex())};

            """;

    /// <summary>For Altera (Intel) tools.</summary>
    public static string Mif(RomWords words) =>
        $"""
            {words.Comment("--")}
            DEPTH = {words.Depth};
            WIDTH = {words.Width};
            ADDRESS_RADIX = HEX;
            DATA_RADIX = HEX;
            CONTENT BEGIN
            {string.Join('\n', words.Hex().Select((word, address) => $"{address:X4} : {word};"))}
            END;

            """;
}
