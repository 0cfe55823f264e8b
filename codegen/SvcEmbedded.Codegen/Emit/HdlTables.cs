using System.Numerics;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>Emits the codebook for the Verilog cores: a header of constants, and a ROM.</summary>
internal static class HdlTables
{
    /// <summary>
    /// The codebook's fingerprint, dimensions, mapping and profile, named without the prefix. A constant that C also
    /// defines has the same name there.
    /// </summary>
    public static IEnumerable<(string Name, string Value)> Constants(Codebook book)
    {
        (string Name, int Value)[] numbers =
        [
            ("BITS", book.Bits),
            ("CHIPS", book.Chips),
            ("COLUMNS", book.Columns),
            ("CORRELATIONS", book.CorrelationCount),
            ("GROUPED", CTables.GroupedFlag(book.Mapping.Kind)),
            ("I_BITS", book.Mapping.IBits),
            ("Q_BITS", book.Mapping.QBits),
            ("USED_COLUMNS", book.Mapping.Columns),
            ("SAMPLE_BITS", book.Profile.SampleBits),
            ("AMPLITUDE", book.Profile.Amplitude),
            ("SOFT_BITS", book.Profile.SoftBits),
            ("ROUND_NEAREST", CTables.NearestFlag(book.Profile.Rounding)),
            ("MMP_BREADTH", book.Profile.MmpBreadth),
            ("ERASURE_THRESHOLD", book.Profile.ErasureThreshold),
        ];
        return numbers
            .Select(number => (number.Name, $"{number.Value}"))
            .Prepend(("FINGERPRINT", $"64'h{book.Fingerprint}"));
    }

    public static string Header(Codebook book)
    {
        int steps = ColumnsByWord(book.Mapping, book.Columns).Count;
        return $"""
            {Banner.Format("//", book, [])}
            `ifndef SVC_TABLES_VH
            `define SVC_TABLES_VH

            {string.Join('\n', Constants(book).Select(constant => $"`define SVC_{constant.Name} {constant.Value}"))}

            // The words of the ROM, and the bits that count words and chips.
            `define SVC_STEPS {steps}
            `define SVC_STEP_BITS {IndexBits(steps)}
            `define SVC_CHIP_INDEX_BITS {IndexBits(book.Chips)}

            `endif

            """;
    }

    /// <summary>
    /// The column ROM module. It uses an array, since a simulator would try the arms of a case statement one by one.
    /// </summary>
    public static string Rom(Codebook book)
    {
        List<int?[]> steps = ColumnsByWord(book.Mapping, book.Columns);
        string[] column = [.. new RomWords(book, new EmitOptions()).Hex().Select(word => $"{book.Chips}'h{word}")];
        int width = steps[0].Length * book.Chips;
        string[] layout =
        [
            "A word is a column under colex, and {Q column, I column} under grouped, with zero where a rail has none.",
            "Chip r is bit r of its column. A clear bit is +1 and a set bit is -1.",
        ];
        return $"""
            {Banner.Format("//", book, layout)}
            `timescale 1ns / 1ps
            `default_nettype none

            module svc_column_rom (
                input wire clk,
                input wire [{IndexBits(steps.Count) - 1}:0] addr,
                output reg [{width - 1}:0] data
            );
                reg [{width - 1}:0] words [0:{steps.Count - 1}];

                always @(posedge clk)
                    data <= words[addr];

            {string.Join('\n', steps.Select(Line))}
            endmodule

            `default_nettype wire

            """;

        // Each word has its own initial statement: yosys takes quadratic time over the statements of a single block.
        string Line(int?[] step, int address)
        {
            string parts = string.Join(", ", step.Select(at => at is int used ? column[used] : $"{book.Chips}'h0"));
            string numbers = string.Join(", ", step.Select(at => at is null ? "none" : $"{at}"));
            return $"    initial words[{address}] = {{{parts}}}; // {numbers}";
        }
    }

    /// <summary>
    /// For each ROM word, the indices of the columns in it, the most significant first. The decoder correlates one word
    /// per clock. Null marks a rail that has no column in the word.
    /// </summary>
    public static List<int?[]> ColumnsByWord(Mapping mapping, int columns) =>
        mapping.Kind switch
        {
            MappingKind.Colex => [.. Enumerable.Range(0, columns).Select(column => new int?[] { column })],
            MappingKind.Grouped => [.. GroupedColumnsByWord(mapping)],
        };

    private static IEnumerable<int?[]> GroupedColumnsByWord(Mapping mapping)
    {
        int iColumns = 1 << mapping.IBits;
        int qColumns = 1 << mapping.QBits;
        for (int first = 0; first < mapping.Columns; first += mapping.GroupColumns)
        {
            for (int index = 0; index < Math.Max(iColumns, qColumns); index++)
            {
                int? i = index < iColumns ? first + index : null;
                int? q = index < qColumns ? first + iColumns + index : null;
                yield return [q, i];
            }
        }
    }

    /// <summary>
    /// The number of bits in an index from 0 to count - 1. At least 1, since Verilog has no empty vector.
    /// </summary>
    private static int IndexBits(int count) => BitOperations.Log2((uint)count - 1) + 1;
}
