using System.Text.Json.Nodes;
using System.Xml.Linq;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Planning;
using SvcEmbedded.Tests.Radio;

namespace SvcEmbedded.Tests.Planning;

public class PlanTests
{
    private const double ChipRate = 25_000;

    // The expected SNRs are those of docs/results/radio.md, where NumPy makes the bursts and the noise.
    [Theory]
    [InlineData(false, 3.05)]
    [InlineData(true, 2.8)]
    public void The_sensitivity_is_that_of_an_independent_channel(bool isMsk, double expectedDb)
    {
        var runner = new TrialRunner(seed: 1, progress: null, CancellationToken.None);
        Sensitivity sensitivity = new SensitivitySearch(Link(isMsk, maxOffset: 0.02), runner, bursts: 2000).Run();
        RequiredSnr found = sensitivity.For(0.01)!;
        Assert.Equal(expectedDb, found.SnrDb, tolerance: 0.35);
        Assert.InRange(found.HighDb - found.LowDb, 0.1, 0.8);
        Assert.True(sensitivity.For(0.001)!.IsExtrapolated);
        Assert.InRange(sensitivity.Total.Bursts, 1950, 2050);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.5)]
    public void Bursts_overlap_as_often_as_in_ALOHA_though_pauses_are_cut(double load)
    {
        const int BurstChips = 24;
        var random = new SeededRandom(1);
        var traffic = new Traffic(SnrDb: 10, SpreadDb: 0, load);
        double[] steps =
        [
            .. Enumerable.Range(0, 100_000).Select(_ => traffic.NextStep(random, BurstChips, maxStep: 136)),
        ];
        double overlapped = steps
            .Zip(steps[1..])
            .Average(pair => Math.Min(pair.First, pair.Second) < BurstChips ? 1 : 0);
        Assert.Equal(1, overlapped / (1 - Math.Exp(-2 * load)), tolerance: 0.07);
        Assert.InRange(steps.Max(), 136, 200);
    }

    [Theory]
    [InlineData(0.3, 0, 0.03)]
    [InlineData(5, 0.5, 1)]
    public void Equal_senders_are_lost_only_in_a_dense_crowd(double load, double minShare, double maxShare)
    {
        var traffic = new Traffic(SnrDb: 18, SpreadDb: 0, load);
        LossCount count = Link(isMsk: false, maxOffset: 0.02)
            .Run(traffic, bursts: 150, new SeededRandom(1), CancellationToken.None);
        Assert.InRange(count.Share, minShare, maxShare);
    }

    [Fact]
    public void A_narrowed_search_keeps_the_threshold_of_detection()
    {
        static double Threshold(SimulatedLink link) =>
            new Thresholds(
                link.Book,
                link.Settings.Waveform.Modulation,
                2 * link.MaxOffset,
                link.Settings.FalseAlarm
            ).Detection;
        SimulatedLink wide = Link(isMsk: true, maxOffset: 2);
        SimulatedLink narrow = wide.Narrowed().Narrowed().Narrowed();
        Assert.Equal(0.25, narrow.MaxOffset);
        Assert.Equal(Threshold(wide), Threshold(narrow), tolerance: 0.05);
    }

    [Fact]
    public void The_link_budget_follows_the_textbook()
    {
        // Noise in 10 kHz is −134 dBm, and a kilometre of free space takes 85.2 dB at 433.92 MHz.
        var budget = new LinkBudget(ChipRate: 10_000, NoiseFigureDb: 6, PowerDbm: -39.8, CarrierHz: 433.92e6);
        Assert.Equal(-125, budget.ReceivedDbm(snrDb: 3), tolerance: 0.05);
        Assert.Equal(1000, budget.FreeSpaceMetres(snrDb: 3)!.Value, tolerance: 10.0);
    }

    [Fact]
    public void The_plan_and_its_plot_do_not_depend_on_the_cores()
    {
        using var work = new Workspace();
        work.Save(SimulatedCapture.Book);
        JsonObject Plan(int cores) =>
            work.Bash(
                    $"DOTNET_PROCESSOR_COUNT={cores} svce plan book.json --modulation msk --bit-rate 10k "
                        + $"--packet-bytes 2 --senders 21 --interval 1 --effort 0.03 --json --plot {cores}.svg"
                )
                .Expect(0)
                .Json.AsObject();
        (JsonObject one, JsonObject three) = (Plan(1), Plan(3));
        Assert.True((double)one["thisMachine"]!["noiseCores"]! > 0);
        Assert.True(one.Remove("thisMachine") && three.Remove("thisMachine"));
        Assert.Equal(one.ToJsonString(), three.ToJsonString());
        Assert.Equal(work.Read("1.svg"), work.Read("3.svg"));
        Assert.Contains("2-byte packets", XDocument.Load(work["1.svg"]).Root!.Value, StringComparison.Ordinal);

        // The payload and the CRC take 3 codewords of 48 bits, and the guard bits take 8.
        Assert.Equal(0.0152, (double)one["airtimeSeconds"]!, tolerance: 1e-9);
        Assert.Equal(20 * 0.0152, (double)one["crowd"]!["load"]!, tolerance: 1e-9);
        Assert.InRange((double)one["crowd"]!["count"]!["share"]!, 0, 0.2);
        Assert.InRange((double)one["sensitivity"]!["targets"]![0]!["snrDb"]!, -1, 3.5);
    }

    [Fact]
    public void An_unfit_codebook_and_a_hopeless_load_are_named()
    {
        using var work = new Workspace();
        work.Svce("design", "--bits", "8", "--chips", "15", "-o", "book.json").Expect(0);
        RunResult result = work.Svce(
                "plan book.json --senders 50000 --interval 1 --effort 0.02 --plot plan.svg".Split(' ')
            )
            .Expect(0);
        Assert.Matches(@"\n  1% +not reached\n", result.Output);
        Assert.Contains("--channel unknown-phase", result.Output, StringComparison.Ordinal);
        Assert.Contains("Among 50000 senders: hopeless", result.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("Link budget", result.Output, StringComparison.Ordinal);
        Assert.Contains("1%: not reached", work.Read("plan.svg"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--interval 0.0001", "airtime")]
    [InlineData("--max-offset 20ppm", "needs --frequency")]
    [InlineData("--max-offset 1M", "--max-offset may be at most 800000")]
    [InlineData("--modulation msk --bit-rate 1k --chip-rate 1k", "either")]
    [InlineData("--plot book.json", "would overwrite")]
    [InlineData("--plot -", "needs a file")]
    public void Bad_arguments_are_refused_before_any_trial(string args, string cause)
    {
        using var work = new Workspace();
        work.Save(SimulatedCapture.Book);
        RunResult result = work.Svce($"plan book.json {args}".Split(' ')).Expect(2);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Choices_says_what_its_SNR_assumes()
    {
        using var work = new Workspace();
        string table = work.Svce("choices", "--bits", "4", "--chips", "8").Expect(0).Output;
        Assert.Matches("(?s)assumes .* timing, frequency and channel.*svce plan", table);
    }

    private static SimulatedLink Link(bool isMsk, double maxOffset)
    {
        IModulation modulation = isMsk ? new Msk(Msk.DefaultBt) : new Qpsk(Qpsk.DefaultRollOff);
        var waveform = new Waveform(modulation, 16 * ChipRate, ChipRate);
        return new SimulatedLink(
            SimulatedCapture.Book,
            new SearchSettings(waveform, maxOffset * ChipRate, SearchSettings.DefaultFalseAlarm)
        );
    }
}
