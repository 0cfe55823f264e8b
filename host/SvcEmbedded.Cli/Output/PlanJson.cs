using System.Globalization;
using System.Text.Json.Nodes;
using SvcEmbedded.Model;
using SvcEmbedded.Radio;
using SvcEmbedded.Radio.Planning;

namespace SvcEmbedded.Cli.Output;

/// <summary>A link's plan as JSON. Rounding hides the last digits, which differ between platforms.</summary>
internal static class PlanJson
{
    public static JsonObject Of(LinkPlan plan, LinkBudget budget)
    {
        PlanRequest request = plan.Request;
        SearchSettings settings = request.Settings;
        return new JsonObject
        {
            ["fingerprint"] = request.Book.Fingerprint,
            ["modulation"] = settings.Waveform.Modulation.Kind.Name(),
            ["chipRate"] = settings.Waveform.ChipRate,
            ["packetBytes"] = settings.Packet?.Bytes,
            ["maxOffsetHz"] = settings.MaxOffsetHz,
            ["falseAlarm"] = settings.FalseAlarm,
            ["effort"] = request.Effort,
            ["seed"] = request.Seed,
            ["airtimeSeconds"] = request.AirtimeSeconds,
            ["dutyCycle"] = request.DutyCycle,
            ["sensitivity"] = new JsonObject
            {
                ["noiseFigureDb"] = budget.NoiseFigureDb,
                ["powerDbm"] = budget.PowerDbm,
                ["simulatedOffsetHz"] = plan.SensitivityOffsetHz,
                ["targets"] = new JsonArray([
                    .. Sensitivity.Targets.Select(share => Target(share, plan.Sensitivity.For(share), budget)),
                ]),
                ["points"] = new JsonArray([.. plan.Sensitivity.Points.Append(plan.Sensitivity.Strong).Select(Point)]),
            },
            ["crowd"] = new JsonObject
            {
                ["senders"] = request.Senders,
                ["intervalSeconds"] = request.IntervalSeconds,
                ["load"] = request.Load,
                ["overlappedShare"] = Significant(request.OverlappedShare),
                ["snrDb"] = plan.Traffic.SnrDb,
                ["spreadDb"] = plan.Traffic.SpreadDb,
                ["simulatedOffsetHz"] = plan.CrowdOffsetHz,
                ["hopeless"] = plan.Crowd is null,
                ["count"] = plan.Crowd is LossCount crowd ? Count(crowd) : null,
            },
            ["thisMachine"] = new JsonObject
            {
                ["sampleRate"] = settings.Waveform.SampleRate,
                ["cores"] = plan.Cpu.Cores is double cores ? Significant(cores) : null,
                ["noiseCores"] = Significant(plan.Cpu.NoiseCores),
                ["speedUp"] = Significant(plan.Cpu.SpeedUp),
                ["scaled"] = plan.Cpu.IsScaled,
            },
        };
    }

    public static double Significant(double value, int digits = 4) =>
        double.Parse(value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static JsonObject Target(double share, RequiredSnr? snr, LinkBudget budget) =>
        new()
        {
            ["share"] = share,
            ["snrDb"] = Decibels(snr?.SnrDb),
            ["lowDb"] = Decibels(snr?.LowDb),
            ["highDb"] = Decibels(snr?.HighDb),
            ["extrapolated"] = snr?.IsExtrapolated,
            ["dbm"] = snr is null ? null : Decibels(budget.ReceivedDbm(snr.SnrDb)),
            ["pathLossDb"] = snr is null ? null : Decibels(budget.PathLossDb(snr.SnrDb)),
            ["freeSpaceMetres"] =
                snr is not null && budget.FreeSpaceMetres(snr.SnrDb) is double metres
                    ? Significant(metres, digits: 3)
                    : null,
        };

    private static JsonObject Point(LossPoint point) =>
        new() { ["snrDb"] = point.SnrDb, ["count"] = Count(point.Count) };

    private static JsonObject Count(LossCount count) =>
        new()
        {
            ["bursts"] = count.Bursts,
            ["lost"] = count.Lost,
            ["wrong"] = count.Wrong,
            ["share"] = Significant(count.Share),
            ["low"] = Significant(count.Low),
            ["high"] = Significant(count.High),
        };

    // Adding 0 turns −0 into 0.
    private static double? Decibels(double? value) => value is double db ? Math.Round(db, 2) + 0 : null;
}
