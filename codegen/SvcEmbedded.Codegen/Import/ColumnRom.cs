using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>Reads the matrix back from the Verilog cores' ROM, as <see cref="HdlTables.Rom"/> writes it.</summary>
internal static partial class ColumnRom
{
    /// <param name="code">Verilog source with its comments removed.</param>
    public static bool Matches(string code) => Word().IsMatch(code);

    public static SpreadingMatrix Read(string code, Mapping mapping, int chips, int columns)
    {
        if (columns < mapping.Columns || columns > SpreadingMatrix.MaxColumns)
            throw new InputException($"it states {columns} columns, which does not suit its mapping");
        List<int?[]> columnsByWord = HdlTables.ColumnsByWord(mapping, columns);
        MatchCollection words = Word().Matches(code);
        if (words.Count != columnsByWord.Count)
            throw new InputException($"its ROM should have {columnsByWord.Count} words, but has {words.Count}");

        var signs = new BigInteger[columns];
        foreach ((int address, int?[] wordColumns) in columnsByWord.Index())
        {
            CaptureCollection parts = words[address].Groups["part"].Captures;
            if (words[address].Groups["address"].Value != $"{address}" || parts.Count != wordColumns.Length)
                throw new InputException($"it was altered: word {address} of its ROM is out of place or misshapen");
            foreach ((int place, int? column) in wordColumns.Index())
            {
                if (column is int used)
                    signs[used] = ParseHex(parts[place].Value);
            }
        }

        return SpreadingMatrix.FromSigns(chips, columns, (chip, column) => (signs[column] >> chip).IsEven ? 1 : -1);
    }

    // The leading zero stops BigInteger from reading the top bit as a sign.
    private static BigInteger ParseHex(string digits) =>
        BigInteger.Parse($"0{digits}", NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"initial\s+words\[(?<address>[0-9]+)\]\s*=\s*\{(?:\s*[0-9]+'h(?<part>[0-9A-Fa-f]{1,64})\s*[,}])+")]
    private static partial Regex Word();
}
