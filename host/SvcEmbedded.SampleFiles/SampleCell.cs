using System.Globalization;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>Parses the number formats specific to sample files: complex, and two's complement hexadecimal.</summary>
internal static partial class SampleCell
{
    private const string Number = @"(?:[0-9]+[.,]?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?";
    private const string PlainNumber = @"(?>[0-9]+\.?[0-9]*|\.[0-9]+)(?>[eE][-+]?[0-9]+)?";
    private const string ImaginaryUnit = @"(?:\*?[ijIJ]|im)";
    private const int MaxComplexLength = 128;

    /// <summary>Rewrites each complex number in a line as one token: 1 + 2i and (1,2) both become 1+2i.</summary>
    public static ReadOnlyMemory<char> JoinComplex(ReadOnlyMemory<char> line)
    {
        string text = line.ToString();
        if (Pair().Count(text) > 1)
            text = Pair().Replace(text, "$1+$2i");
        return SpacedSign().Replace(text, "$1").AsMemory();
    }

    /// <summary>Parses a complex number, or returns null if the cell has no imaginary part.</summary>
    public static (double Real, double Imaginary)? ParseComplex(Cell cell)
    {
        if (cell.Kind != CellKind.Text || cell.Text.Length > MaxComplexLength)
            return null;
        Match match = ComplexNumber().Match(cell.Text.Span.Trim("() ").ToString());
        if (!match.Success)
            return null;
        double sign = match.Groups["sign"].ValueSpan.Contains('-') ? -1 : 1;
        return (Value(match.Groups["real"]), sign * Value(match.Groups["imaginary"]));
    }

    /// <summary>
    /// Converts each 0x cell to a number in place, as 16-bit two's complement. A cell with eight digits, as printf
    /// writes, or above 0xFFFF is 32-bit two's complement.
    /// </summary>
    public static void ReadHexadecimal(List<Cell> cells)
    {
        for (int i = 0; i < cells.Count; i++)
        {
            bool isHex = cells[i].Kind == CellKind.Text && cells[i].Text.Span is ['0', 'x' or 'X', ..];
            if (!isHex || WholeNumber.Parse(cells[i].Text.Span) is not (ulong bits and <= uint.MaxValue))
                continue;
            bool isShort = bits <= ushort.MaxValue && cells[i].Text.Length < "0x00000000".Length;
            cells[i] = cells[i] with { Kind = CellKind.Number, Value = isShort ? (short)bits : (int)bits };
        }
    }

    private static double Value(Group digits) =>
        digits.Success ? double.Parse(digits.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;

    // Older releases of NumPy write 1+-2j.
    [GeneratedRegex($@"\A(?:(?<real>[-+]?{Number})(?=[-+]))?(?<sign>\+?[-+]?)(?<imaginary>{Number}){ImaginaryUnit}\z")]
    private static partial Regex ComplexNumber();

    [GeneratedRegex($@"(?<=[0-9.]) *([-+]) *(?={PlainNumber}{ImaginaryUnit})")]
    private static partial Regex SpacedSign();

    // TextCleaner.Unwrap has already removed the brackets at both ends of the line.
    [GeneratedRegex($@"(?:\(|\A) *([-+]?{PlainNumber}) *, *([-+]?{PlainNumber}) *(?:\)|\z)")]
    private static partial Regex Pair();
}
