using System.Globalization;
using SvcEmbedded.Analysis;
using SvcEmbedded.Model;
using SvcEmbedded.Radio;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Planning;

namespace SvcEmbedded.Cli.Output;

/// <summary>Prints a link's plan for people.</summary>
internal static class PlanText
{
    private const string Indent = "  ";

    // From this share lost, a crowd is called too dense.
    private const double HeavyLoss = 0.1;

    public static string Title(PlanRequest request)
    {
        string packets = request.Settings.Packet is PacketFormat packet ? $"{packet.Bytes}-byte packets, " : "";
        return $"{request.Book.Bits} bits on {request.Book.Chips} chips, {packets}"
            + request.Settings.Waveform.Modulation.Kind.Name();
    }

    public static void Print(LinkPlan plan, LinkBudget budget)
    {
        PlanRequest request = plan.Request;
        SearchSettings settings = request.Settings;
        Waveform waveform = settings.Waveform;
        string bitRate =
            waveform.Modulation.Kind == ModulationKind.Msk ? $" ({Msk.BitsPerChip * waveform.ChipRate} bit/s)" : "";
        Terminal.Print(
            $"{Title(request)} at {waveform.ChipRate} chips/s{bitRate}, within {settings.MaxOffsetHz:0.#} Hz either way"
        );
        Terminal.Print(
            "Simulated in white noise, with no fading and no interference. Ranges are 95% confidence intervals."
        );

        Terminal.Print($"\nAirtime: {Round(1000 * request.AirtimeSeconds, digits: 4)} ms");
        Note($"A burst every {request.IntervalSeconds} s is a duty cycle of {Percent(request.DutyCycle)}.");
        PrintSensitivity(plan, budget);
        PrintCrowd(plan);
        PrintCores(plan);
    }

    private static void PrintSensitivity(LinkPlan plan, LinkBudget budget)
    {
        Sensitivity sensitivity = plan.Sensitivity;
        var targets = Sensitivity.Targets.Select(share => (Share: share, Snr: sensitivity.For(share))).ToArray();
        Terminal.Print($"\nSensitivity, at a noise figure of {budget.NoiseFigureDb} dB:");
        Terminal.PrintTable(
            [$"{Indent}lost", "SNR per chip, dB", "dBm", ""],
            targets.Select(target => (string[])[Indent + Percent(target.Share), .. Cells(target.Snr, budget)])
        );
        (double strongDb, LossCount strong) = sensitivity.Strong;
        if (targets.Any(target => target.Snr is null))
            Note($"More power does not help: even at {strongDb} dB, {Losses(strong)}.");
        if (sensitivity.Curve is null)
            Note($"Use more chips, or a codebook for the air: {AirFitness.Remedy(plan.Request.Book)}");
        LossCount total = sensitivity.Total;
        Note($"{total.Bursts} bursts were sent, and {WrongRows(total)}. A higher --effort sends more.");
        if (plan.SensitivityOffsetHz < plan.Request.Settings.MaxOffsetHz)
        {
            Note($"To save time, only {plan.SensitivityOffsetHz:0.#} Hz either way was searched.");
            Note("The whole search may need about 0.5 dB more.");
        }

        if (targets[0] is (double usual, RequiredSnr snr))
            PrintBudget(usual, snr.SnrDb, budget);
    }

    private static string[] Cells(RequiredSnr? snr, LinkBudget budget) =>
        snr is null
            ? ["not reached", "", ""]
            :
            [
                $"{Decibels(snr.SnrDb)} ({Decibels(snr.LowDb)} to {Decibels(snr.HighDb)})",
                Decibels(budget.ReceivedDbm(snr.SnrDb)),
                snr.IsExtrapolated ? "extrapolated from a fit, not counted" : "counted",
            ];

    private static void PrintBudget(double share, double snrDb, LinkBudget budget)
    {
        Terminal.Print(
            $"\nLink budget: {budget.PathLossDb(snrDb):0} dB of path loss from {budget.PowerDbm} dBm, "
                + $"with antennas of 0 dBi and {Percent(share)} lost"
        );
        Note(
            budget.FreeSpaceMetres(snrDb) is double metres
                ? $"That is {Round(metres / 1000, digits: 2)} km in free space. Expect far less: "
                    + "each 20 dB that ground, walls or fading take divides it by 10."
                : "--frequency adds the range in free space."
        );
    }

    private static void PrintCrowd(LinkPlan plan)
    {
        const string Advice = "Send less often, send fewer chips, or raise the rate.";
        PlanRequest request = plan.Request;
        string heading = $"\nAmong {request.Senders} {(request.Senders == 1 ? "sender" : "senders")}:";
        string load =
            $"The load is {Round(request.Load)}: {Percent(request.OverlappedShare)} of the bursts overlap another.";
        if (plan.Crowd is not LossCount crowd)
        {
            Terminal.Print($"{heading} hopeless, and not simulated");
            Note(load);
            Note($"That is over {LinkPlan.HopelessLoad} bursts at once on each frequency. {Advice}");
            return;
        }

        Terminal.Print($"{heading} {Losses(crowd)}, and {WrongRows(crowd)}");
        Note(load);
        (double weakestDb, double spreadDb, _) = plan.Traffic;
        Note(
            $"The senders were spread evenly from {weakestDb:0.#} to {weakestDb + spreadDb:0.#} dB, "
                + $"and over {plan.CrowdOffsetHz:0.#} Hz either way."
        );
        if (plan.CrowdOffsetHz < request.Settings.MaxOffsetHz)
            Note("That is a part of the band, to save time, with as many bursts on each frequency as the whole has.");
        if (crowd.Share >= HeavyLoss && plan.Sensitivity.Curve?.ShareAt(plan.Traffic.SnrDb) < HeavyLoss)
            Note($"The crowd is too dense. {Advice}");
    }

    private static void PrintCores(LinkPlan plan)
    {
        ReceiverLoad cpu = plan.Cpu;
        string withSenders = cpu.Cores is double cores ? $"{Round(cores, digits: 2)} with the senders, " : "";
        Terminal.Print(
            $"\nCores, as timed on this machine: {withSenders}{Round(cpu.NoiseCores, digits: 2)} on noise alone"
        );
        Note(
            $"That is at {plan.Request.Settings.Waveform.SampleRate} samples/s. Only these figures differ between runs."
        );
        if (cpu.IsScaled)
            Note("They are scaled up from a narrower search, and may be off by a factor of 3.");
        if ((cpu.Cores ?? cpu.NoiseCores) <= 1)
            return;
        Note($"One core cannot keep up. Only the grid search uses more: here it kept {cpu.SpeedUp:0.0} busy.");
        Note("More cores help a wide search, but not a crowd. Lower --max-offset or the traffic, or record first.");
    }

    private static void Note(string text) => Terminal.Print(Indent + text);

    private static string Losses(LossCount count) =>
        $"{count.Lost} of {count.Bursts} bursts were lost, {Percent(count.Share)} "
        + $"({Percent(count.Low)} to {Percent(count.High)})";

    private static string WrongRows(LossCount count) =>
        count.Wrong == 1 ? "1 row was wrong" : $"{count.Wrong} rows were wrong";

    // Adding 0 turns −0 into 0.
    private static string Decibels(double value) => $"{Math.Round(value, 1) + 0:0.0}";

    private static string Percent(double share) => $"{Round(100 * share, digits: 2)}%";

    private static string Round(double value, int digits = 3) =>
        PlanJson.Significant(value, digits).ToString("0.############", CultureInfo.InvariantCulture);
}
