using System.Globalization;
using System.Text.RegularExpressions;

namespace SvcEmbedded.SampleFiles;

/// <summary>A parsed column name from a header. Its parts may come in any order, as in hi0 or y[0].imag.</summary>
/// <param name="IsChannel">Whether the column belongs to the channel estimate, h.</param>
/// <param name="Rail">0 for I and 1 for Q, or null if the name gives neither.</param>
/// <param name="Chip">The chip number as written, or null if the name has none.</param>
/// <param name="DuplicateNumber">The number after a final dot, which pandas and R append to a duplicate name.</param>
internal sealed partial record ColumnName(bool IsChannel, int? Rail, int? Chip, int? DuplicateNumber)
{
    private const int MaxLength = 32;

    /// <summary>Parses a column name, or returns null if any part of it is unrecognised.</summary>
    public static ColumnName? Parse(ReadOnlySpan<char> text)
    {
        Match name = text.Length > MaxLength ? Match.Empty : Parts().Match(text.ToString());
        int Count(string part) => name.Groups[part].Captures.Count;
        int? Number(string part) =>
            Count(part) == 0 ? null : int.Parse(name.Groups[part].Value, CultureInfo.InvariantCulture);

        bool hasWord = Count("y") + Count("h") + Count("i") + Count("q") > 0;
        if (!hasWord || Count("i") + Count("q") > 1 || Count("chip") > 1)
            return null;
        int? rail = Count("i") + Count("q") == 0 ? null : Count("q");
        return new ColumnName(Count("h") > 0, rail, Number("chip"), Number("copy"));
    }

    // "r" is left out because it is ambiguous: it may mean "real" or "received".
    [GeneratedRegex(
        @"\A(?:(?<y>received|samples?|signal|symbol|chips?|data|recv|sig|sym|rx|y|z)"
            + "|(?<h>channel|chan|csi|hest|hhat|h)"
            + "|(?<q>quadrature|imaginary|imag|quad|im|q)"
            + "|(?<i>in[-_ ]?phase|real|re|i)"
            + @"|\.(?<copy>[0-9]{1,4})\z|(?>(?<chip>[0-9]{1,4}))|[-_ ()\[\]]|\.(?![0-9]+\z))+\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Parts();
}
