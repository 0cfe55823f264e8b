using System.Globalization;

namespace SvcEmbedded.Common.Text;

/// <summary>Reads a number that may end in the SI prefix k, M or G, as in 25k or 433.92M.</summary>
internal static class SiNumber
{
    /// <summary>The number, or null if the text is none. A lower-case m is refused: it may be milli or mega.</summary>
    public static double? Parse(string text)
    {
        // An exponent in the text is exact where a product is not: 1.001 * 1000 is not 1001.
        string plain = text switch
        {
            [.. string digits, 'k' or 'K'] => digits + "e3",
            [.. string digits, 'M'] => digits + "e6",
            [.. string digits, 'G'] => digits + "e9",
            _ => text,
        };
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }
}
