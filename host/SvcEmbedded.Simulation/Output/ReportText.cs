using System.Globalization;
using SvcEmbedded.Analysis;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Simulation.Output;

/// <summary>
/// Formats a simulation report as text, table rows and CSV. In text and tables, a BLER with no observed errors is shown
/// as an upper bound.
/// </summary>
internal static class ReportText
{
    // With fewer effective errors than this, the variance of the weights is itself poorly estimated.
    private const int MinEffectiveErrors = 100;

    private const string CsvHeader =
        "name,code,bits,chips,decoder,channel,snrDb,blocks,errors,bler,low,high,"
        + "wrong,erasures,wrongRate,erasureRate,unionBound,limit";

    public static string Conditions(RunSettings settings) =>
        Title(settings.Channel)
        + (settings.EstimateErrorDb is double error ? $", estimate error {error} dB" : "")
        + (settings.LevelDbfs == RunSettings.DefaultLevelDbfs ? "" : $", input level {settings.LevelDbfs} dBFS");

    public static string Heading(SimulationReport report, BlerCurve curve) =>
        $"{curve.Name}: {curve.Bits} bits on {curve.Chips} chips, {curve.Decoder.Name()}, {Conditions(report.Settings)}"
        + (report.Settings.Rare ? ", importance sampling" : "")
        + (report.Shard.Count > 1 ? $", shard {report.Shard}" : "");

    /// <summary>The header and then one row per point, without the columns that do not apply to this curve.</summary>
    public static IEnumerable<string[]> Table(BlerCurve curve)
    {
        bool erases = curve.ErasureThreshold > 0;
        (string Title, bool Shown, Func<BlerPoint, string> Cell)[] columns =
        [
            ("SNR dB", true, point => $"{point.SnrDb}"),
            ("Eb/N0 dB", true, point => $"{EbN0Db(curve, point):0.00}"),
            ("blocks", true, point => $"{point.Blocks}"),
            ("errors", true, point => $"{point.Errors}"),
            ("BLER", true, point => Rate(point.Bler, point.High)),
            ("95% interval", true, point => Interval(point.Low, point.High)),
            ("wrong", erases, point => RateWithCount(point, point.Wrong, point.WrongRate)),
            ("erased", erases, point => RateWithCount(point, point.Erasures, point.ErasureRate)),
            ("union bound", curve.Points.Any(point => point.UnionBound is not null), point => Bound(point.UnionBound)),
            ("limit", curve.Points.Any(point => point.Limit is not null), point => Bound(point.Limit)),
        ];
        columns = Array.FindAll(columns, column => column.Shown);
        yield return Array.ConvertAll(columns, column => column.Title);
        foreach (BlerPoint point in curve.Points)
            yield return Array.ConvertAll(columns, column => column.Cell(point));
    }

    /// <summary>The lines that follow a curve's table.</summary>
    public static IEnumerable<string> SummaryLines(SimulationReport report, BlerCurve curve)
    {
        if (curve.FalseAlarms is FalseAlarms alarms)
        {
            yield return $"False alarms on noise alone, with erasure threshold {curve.ErasureThreshold}: "
                + $"{Rate(alarms.Rate, alarms.High)} "
                + $"({alarms.Count} in {alarms.Blocks} blocks; {Interval(alarms.Low, alarms.High)})";
            if (report.Settings.FalseAlarm is double wanted && alarms.High <= wanted)
            {
                yield return $"That is the least threshold shown to keep them at or below {wanted:0.##e0}. "
                    + $"Give a codebook --erasure-threshold {curve.ErasureThreshold} to use it.";
            }
        }

        if (report.Settings.TargetBler is not double target)
            yield break;
        if (curve.Target is TargetSnr found)
            yield return $"BLER {target:0.##e0} needs {found.SnrDb:0.00} dB ({found.Low:0.00} to {found.High:0.00})";
        else if (report.Complete)
        {
            yield return $"The SNR for BLER {target:0.##e0} was not found: "
                + "that takes a point with errors on each side of it.";
        }
    }

    /// <summary>
    /// Warnings about results that are less reliable than they look, and about targets that were missed.
    /// </summary>
    public static IEnumerable<string> Warnings(SimulationReport report, BlerCurve curve)
    {
        RunSettings settings = report.Settings;
        string name = $"{curve.Name}, {curve.Decoder.Name()}";
        string SnrsWhere(Func<BlerPoint, bool> test) =>
            string.Join(", ", curve.Points.Where(test).Select(point => point.SnrDb));
        if (curve.FalseAlarms?.High > settings.FalseAlarm)
        {
            yield return $"{name}: no threshold keeps false alarms at or below {settings.FalseAlarm:0.##e0}; "
                + "that takes more chips or fewer bits";
        }

        if (!report.Complete || report.Shard.Count > 1)
            yield break;
        if (settings.Rare)
        {
            string unsure = SnrsWhere(point => point.Weights is not null && point.EffectiveErrors < MinEffectiveErrors);
            if (unsure.Length > 0)
            {
                yield return $"{name}: at {unsure} dB a few heavy blocks carry the estimate, "
                    + "so the true rate may lie above the interval; raise --blocks or --errors";
            }

            string plain = SnrsWhere(point => point.Weights is null);
            if (plain.Length > 0)
            {
                yield return $"{name}: at {plain} dB the bound is below 1e-100, too low to sample, "
                    + "so blocks were counted plainly";
            }
        }
        else if (settings.Errors is not null)
        {
            string few = SnrsWhere(point => !point.HasEnoughErrors(settings.Errors));
            if (few.Length > 0)
            {
                yield return $"{name}: at {few} dB, {settings.Blocks} blocks gave fewer than {settings.Errors} errors; "
                    + "use --rare, or raise --blocks";
            }
        }
    }

    public static string Csv(SimulationReport report)
    {
        IEnumerable<string> rows =
            from curve in report.Curves
            from point in curve.Points
            select CsvRow(report.Settings.Channel, curve, point);
        return string.Concat(rows.Prepend(CsvHeader).Select(row => row + "\n"));
    }

    private static string CsvRow(Channel channel, BlerCurve curve, BlerPoint point)
    {
        object?[] cells =
        [
            Quote(curve.Name),
            Quote(curve.Code),
            curve.Bits,
            curve.Chips,
            curve.Decoder.Name(),
            channel.Name(),
            point.SnrDb,
            point.Blocks,
            point.Errors,
            point.Bler,
            point.Low,
            point.High,
            point.Wrong,
            point.Erasures,
            point.WrongRate,
            point.ErasureRate,
            point.UnionBound,
            point.Limit,
        ];
        return string.Join(',', cells);
    }

    private static string Title(Channel channel) =>
        channel switch
        {
            Channel.Awgn => "AWGN",
            Channel.Rayleigh => "Rayleigh fading",
            Channel.UnknownPhase => "unknown phase",
        };

    private static double EbN0Db(BlerCurve curve, BlerPoint point) =>
        point.SnrDb + (10 * Math.Log10((double)curve.Chips / curve.Bits));

    private static string Number(double value) => value.ToString("0.00e0", CultureInfo.InvariantCulture);

    private static string Rate(double rate, double high) => rate == 0 ? $"< {Number(high)}" : Number(rate);

    private static string Interval(double low, double high) =>
        low == 0 ? $"up to {Number(high)}" : $"{Number(low)} to {Number(high)}";

    private static string Bound(double? value) => value < 1e-300 ? "< 1e-300" : Number(value ?? 1);

    private static string RateWithCount(BlerPoint point, long count, double rate)
    {
        if (count == 0 && point.Weights is not null)
            return "none seen";
        double high = count == 0 ? RateEstimate.Binomial(0, point.Blocks).High : 1;
        return $"{Rate(rate, high)} ({count})";
    }

    // A spreadsheet would run a cell that starts like a formula.
    private static string Quote(string text)
    {
        string safe = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        return safe.AsSpan().ContainsAny(",\"\r\n")
            ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : safe;
    }
}
