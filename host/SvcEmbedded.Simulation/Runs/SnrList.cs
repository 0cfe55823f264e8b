using System.Globalization;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>Parses a list of SNRs in dB: "2", "0,1.5,3", "-2:0.5:6" and mixtures of these forms.</summary>
internal static class SnrList
{
    public const int MinDb = -60;
    public const int MaxDb = 100;
    private const int MaxPoints = 1000;

    public static double[] Parse(string text)
    {
        // Decimals, so that ten steps of 0.1 end on 1.
        var values = new List<decimal>();
        foreach (string item in text.Split(','))
        {
            values.AddRange(ParseItem(item));
            if (values.Count > MaxPoints)
                throw new InputException($"--snr lists more than {MaxPoints} values");
        }

        // Adding zero turns −0 into 0.
        return [.. values.Distinct().Select(value => (double)value + 0.0)];
    }

    /// <summary>Expands one number or one range. A range is cut off just past <see cref="MaxPoints"/> values.</summary>
    private static IEnumerable<decimal> ParseItem(string item)
    {
        decimal[] numbers = Array.ConvertAll(item.Split(':'), ParseNumber);
        if (numbers.Length == 1)
            return numbers;
        if (numbers is [decimal first, decimal step, decimal last] && step != 0 && (last - first) / step >= 0)
        {
            int steps = (int)Math.Min((last - first) / step, MaxPoints);
            return Enumerable.Range(0, steps + 1).Select(k => first + (k * step));
        }

        throw new InputException(
            $"--snr: '{item}' must be FIRST:STEP:LAST, "
                + "with a step that leads from the first to the last, as in -2:0.5:6"
        );
    }

    private static decimal ParseNumber(string text) =>
        decimal.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
        && value is >= MinDb and <= MaxDb
            ? Math.Round(value, 6)
            : throw new InputException($"--snr: '{text}' is not a number of dB from {MinDb} to {MaxDb}");
}
