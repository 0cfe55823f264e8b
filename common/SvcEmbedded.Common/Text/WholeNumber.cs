using System.Globalization;

namespace SvcEmbedded.Common.Text;

/// <summary>Parses non-negative integers, such as messages and addresses, as users type them.</summary>
internal static class WholeNumber
{
    /// <summary>Parses decimal, 0x… or 0b…, and ignores underscores. Returns null for any other text.</summary>
    public static ulong? Parse(ReadOnlySpan<char> text)
    {
        text = text.Contains('_') ? text.ToString().Replace("_", "", StringComparison.Ordinal) : text;
        (NumberStyles style, int start) = text switch
        {
            ['0', 'x' or 'X', ..] => (NumberStyles.AllowHexSpecifier, 2),
            ['0', 'b' or 'B', ..] => (NumberStyles.AllowBinarySpecifier, 2),
            _ => (NumberStyles.None, 0),
        };
        return ulong.TryParse(text[start..], style, CultureInfo.InvariantCulture, out ulong value) ? value : null;
    }
}
