using System.Globalization;

namespace SvcEmbedded.Common.Text;

internal enum CellKind
{
    Empty,
    Number,

    /// <summary>One or more of + and −.</summary>
    Signs,
    Text,
}

/// <summary>
/// One field of a line of text, without its quotes and padding. Value is NaN unless the cell is a number.
/// </summary>
internal readonly record struct Cell(ReadOnlyMemory<char> Text, CellKind Kind, double Value)
{
    private const int MaxNumberLength = 64;

    // Placeholders for a missing or infinite value. They parse as NaN, so that a row of them cannot pass as a header.
    private static readonly string[] Placeholders = ["NA", "N/A", "null", "None", "Inf", "-Inf", "+Inf"];

    public bool IsInteger => Kind == CellKind.Number && double.IsInteger(Value);

    /// <summary>Whether the cell has only the digits 0 and 1.</summary>
    public bool IsBits => Kind == CellKind.Number && !Text.Span.ContainsAnyExcept('0', '1');

    /// <summary>Whether the cell is three or more signs or bits with no separator, such as +-+ or 0110.</summary>
    public bool IsRun => Text.Length > 2 && (Kind == CellKind.Signs || IsBits);

    public string Quoted => Phrases.Quote(Text.Span);

    /// <summary>Parses and classifies a cell. A comma inside the cell is a decimal comma.</summary>
    public static Cell Parse(ReadOnlyMemory<char> text)
    {
        text = text.Trim();
        if (text.Span is ['"', .., '"'] or ['\'', .., '\''])
            text = text[1..^1].Trim();
        ReadOnlySpan<char> span = text.Span;
        if (span.IsEmpty)
            return new Cell(text, CellKind.Empty, double.NaN);
        if (Number(span) is double value)
            return new Cell(text, CellKind.Number, value);
        return new Cell(text, span.ContainsAnyExcept('+', '-') ? CellKind.Text : CellKind.Signs, double.NaN);
    }

    /// <summary>Whether the cells are first, first + 1, and so on.</summary>
    public static bool AreConsecutiveFrom(int first, IEnumerable<Cell> cells) =>
        cells.Index().All(item => item.Item.Value == first + item.Index);

    private static double? Number(ReadOnlySpan<char> text)
    {
        if (int.TryParse(text, NumberStyles.AllowLeadingSign, NumberFormatInfo.InvariantInfo, out int whole))
            return whole;
        if (double.TryParse(text, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out double value))
            return value;
        if (text.Length > MaxNumberLength)
            return null;
        if (bool.TryParse(text, out bool flag))
            return flag ? 1 : 0;
        foreach (string placeholder in Placeholders)
        {
            if (text.Equals(placeholder, StringComparison.OrdinalIgnoreCase))
                return double.NaN;
        }

        // A decimal comma, or the suffix of a float in C.
        Span<char> plain = stackalloc char[text.Length];
        text.Replace(plain, ',', '.');
        bool hasFloatSuffix = plain is [.., >= '0' and <= '9' or '.', 'f' or 'F'] && plain.Contains('.');
        if (hasFloatSuffix)
            plain = plain[..^1];
        if (plain[^1] == '.')
            return null;
        return double.TryParse(plain, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value) ? value : null;
    }
}
