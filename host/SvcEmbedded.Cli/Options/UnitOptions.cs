using System.CommandLine;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Cli.Options;

/// <summary>A frequency error, in Hz or in parts per million of the carrier.</summary>
internal readonly record struct FrequencyError(double Value, bool IsPpm)
{
    /// <param name="carrierHz">The carrier's frequency, or null if it is unknown.</param>
    public double ToHz(double? carrierHz)
    {
        if (!IsPpm)
            return Value;
        return Value * Math.Abs(carrierHz ?? throw new InputException("an offset in ppm needs --frequency")) / 1e6;
    }
}

/// <summary>A rate of false messages: a count in some seconds, or per chip where the seconds are null.</summary>
internal readonly record struct FalseAlarmRate(double Count, double? Seconds)
{
    public const double MinPerChip = 1e-30;
    public const double MaxPerChip = 0.1;

    public double PerChip(double chipRate)
    {
        double rate = Seconds is double seconds ? Count / (seconds * chipRate) : Count;
        if (rate is < MinPerChip or > MaxPerChip)
            throw new InputException($"--false-alarm is {rate:G3} per chip, but must be {MinPerChip} to {MaxPerChip}");
        return rate;
    }
}

/// <summary>Factories for options whose values may have a unit. Each option is null when omitted.</summary>
internal static class UnitOptions
{
    public const double MaxHz = 1e12;

    private const string Ppm = "ppm";

    /// <summary>A frequency or a rate with an inclusive range, such as 9600, 25k, 433.92M or 433.92MHz.</summary>
    public static Option<double?> Hertz(string name, string description, double min, double max = MaxHz) =>
        CommonOptions.Parsed(name, "HZ", description, $"a number from {min} to {max}, such as 25k or 433.92M", text =>
            ParseHertz(text, min, max)
        );

    /// <summary>A rate that is a whole number, such as 115200 or 115.2k.</summary>
    public static Option<int?> WholeHertz(string name, string description, int min, int max) =>
        CommonOptions.Parsed<int>(name, "N", description, $"a whole number from {min} to {max}", text =>
            ParseHertz(text, min, max) is double rate && double.IsInteger(rate) ? (int)rate : null
        );

    /// <summary>A frequency error, such as 10k or 20ppm.</summary>
    public static Option<FrequencyError?> HertzOrPpm(string name, string description) =>
        CommonOptions.Parsed<FrequencyError>(
            name,
            "HZ",
            description,
            $"a number from 0 to {MaxHz}, such as 10k or 20ppm",
            text =>
            {
                bool isPpm = text.EndsWith(Ppm, StringComparison.OrdinalIgnoreCase);
                double? value = ParseHertz(isPpm ? text[..^Ppm.Length] : text, 0, MaxHz);
                return value is null ? null : new FrequencyError(value.Value, isPpm);
            }
        );

    /// <summary>The receiver's --false-alarm: per chip, such as 1e-9, or in a time, such as 1/day.</summary>
    public static Option<FalseAlarmRate?> FalseAlarm() =>
        CommonOptions.Parsed(
            "--false-alarm",
            "RATE",
            "The maximum rate of false messages from noise: per chip period, or as 1/day or 2/hour. Default: 1e-6.",
            $"a number from {FalseAlarmRate.MinPerChip} to {FalseAlarmRate.MaxPerChip}, "
                + "or a count per second, minute, hour, day, week or year, such as 1/day",
            ParseFalseAlarm
        );

    private static double? ParseHertz(string text, double min, double max)
    {
        double? value = SiNumber.Parse(text.EndsWith("Hz", StringComparison.OrdinalIgnoreCase) ? text[..^2] : text);
        return value >= min && value <= max ? value : null;
    }

    private static FalseAlarmRate? ParseFalseAlarm(string text)
    {
        if (text.Split('/') is not [string number, string period])
        {
            return SiNumber.Parse(text) is double rate and >= FalseAlarmRate.MinPerChip and <= FalseAlarmRate.MaxPerChip
                ? new FalseAlarmRate(rate, Seconds: null)
                : null;
        }

        double? count = number.Length == 0 ? 1 : SiNumber.Parse(number);
        return count > 0 && SecondsIn(period) is double seconds ? new FalseAlarmRate(count.Value, seconds) : null;
    }

    private static double? SecondsIn(string period) =>
        period switch
        {
            "second" or "s" => 1,
            "minute" or "min" => TimeSpan.SecondsPerMinute,
            "hour" or "h" => TimeSpan.SecondsPerHour,
            "day" or "d" => TimeSpan.SecondsPerDay,
            "week" => 7 * TimeSpan.SecondsPerDay,
            "year" => 365 * TimeSpan.SecondsPerDay,
            _ => null,
        };
}
