using System.Numerics;
using System.Text.Json.Nodes;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using SvcEmbedded.Analysis;
using SvcEmbedded.Simulation;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Tests.Simulation;

public class BlindSimulationTests
{
    private const string UnknownPhase = "unknown-phase";

    [Theory]
    [InlineData("blind", UnknownPhase, 1, false)]
    [InlineData("blind-float", UnknownPhase, 1, false)]
    [InlineData("blind", "awgn", 1, false)]
    [InlineData("blind", UnknownPhase, 8, true)]
    [InlineData("blind-float", "awgn", 8, true)]
    public void Four_orthogonal_signals_have_the_error_rate_of_noncoherent_FSK(
        string decoder,
        string channel,
        double snrDb,
        bool rare
    )
    {
        double blockSnr = 8 * Math.Pow(10, snrDb / 10);
        double Term(int k) =>
            Math.Pow(-1, k + 1) * SpecialFunctions.Binomial(3, k) / (k + 1) * Math.Exp(-blockSnr * k / (k + 1));
        RunSettings settings = Sim.SettingsAt(channel, snrDb, 1_000_000) with { Errors = 2500, Rare = rare };
        BlerPoint point = Sim.Measure(Sim.Codec(Orthogonal(), decoder), settings);
        Sim.AssertNear(Term(1) + Term(2) + Term(3), point);
        Assert.Equal(1, point.UnionBound!.Value / Term(1), 1e-3);
    }

    [Fact]
    public void Each_block_has_one_gain_of_unit_size_at_a_uniform_phase()
    {
        var simulator = new LinkSimulator(
            Sim.Codec(Orthogonal(), "blind"),
            Sim.SettingsAt(UnknownPhase, 0, 1).ConditionsAt(0),
            seed: 1
        );
        var sectors = new int[8];
        for (int chunk = 0; chunk < 250; chunk++)
        {
            simulator.Run(chunk, BlockBatch.Blocks, TestContext.Current.CancellationToken);
            foreach (
                Complex[] block in Enumerable.Range(0, 8 * BlockBatch.Blocks).Select(k => simulator.Batch.H[k]).Chunk(8)
            )
            {
                Complex gain = Assert.Single(block.Distinct());
                Assert.Equal(1, gain.Magnitude, 1e-6);
                sectors[(int)Math.Floor(gain.Phase * 4 / Math.PI) & 7]++;
            }
        }

        Assert.All(sectors, count => Assert.InRange(count, 880, 1120));
    }

    [Theory]
    [InlineData("blind", 2.5, 8, 0)]
    [InlineData("blind", 3, 3, 0)]
    [InlineData("blind", 4, 8, 190)]
    [InlineData("blind-float", 4, 8, 190)]
    [InlineData("nr", 1.5, 8, 0)]
    public void Importance_sampling_agrees_with_counting(string name, double snrDb, int softBits, int threshold)
    {
        var profile = new Profile { SoftBits = softBits, ErasureThreshold = threshold };
        SimulatedCodec codec =
            name == "nr"
                ? Sim.NamedCodec(name, 5, 14, Channel.UnknownPhase)
                : Sim.Codec(TestCodebooks.Random(Mapping.Grouped(5, 1, 2), 14, profile: profile), name);
        (BlerPoint plain, BlerPoint rare) = RareTests.AssertAgree(
            codec,
            Sim.SettingsAt(UnknownPhase, snrDb, 3_000_000)
        );
        Assert.Equal(plain.ErasureRate / plain.Bler, rare.ErasureRate / rare.Bler, 0.05);
        Assert.True(threshold > 0 || softBits < 8 || plain.Low < plain.UnionBound);
    }

    // The energies along and orthogonal to the codeword are chi-squared, so the fraction along the codeword has a
    // noncentral beta distribution.
    [Fact]
    public void Importance_sampling_finds_erasures_too_rare_to_count()
    {
        const int Threshold = 200;
        double blockSnr = 8 * Math.Pow(10, 1.1);
        double squaredCosine = Math.Pow(Threshold / 256.0, 2);
        double expected = Enumerable
            .Range(0, 400)
            .Sum(k => Poisson.PMF(blockSnr, k) * SpecialFunctions.BetaRegularized(1 + k, 7, squaredCosine));
        SimulatedCodec codec = Sim.Codec(Orthogonal(Threshold), "blind-float");
        Sim.AssertNear(expected, Sim.Measure(codec, Sim.SettingsAt(UnknownPhase, 11, 60_000) with { Rare = true }));
        Assert.InRange(expected, 0, 1e-9);
    }

    [Fact]
    public void The_command_decodes_blind_by_default_and_gives_NR_its_pilots()
    {
        using var work = new Workspace();
        string book = work.Save(TestCodebooks.Colex(5, 15));
        string options = "--channel unknown-phase --compare nr --snr 2,3 --blocks 5000 -o run.json --svg run.svg";
        RunResult result = work.Svce(["simulate", book, .. options.Split(' ')]).Expect(0);
        Assert.Contains("nr 5/15 with 5 pilots", result.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("warning", result.Error, StringComparison.Ordinal);
        JsonNode merged = work.Svce("merge", "run.json", "--json").Expect(0).Json;
        Assert.Equal(UnknownPhase, (string?)merged["settings"]!["channel"]);
        Assert.Equal(["blind", "blind-float"], merged["curves"]!.AsArray().Select(curve => (string?)curve!["decoder"]));
    }

    [Fact]
    public void A_codebook_with_twins_is_warned_of_and_fails_at_any_SNR()
    {
        using var work = new Workspace();
        string options = "--channel unknown-phase --snr 40 --rare --blocks 20000 --json";
        RunResult result = work.Svce(["simulate", work.Save(Sim.Qpsk()), .. options.Split(' ')]).Expect(0);
        Assert.Contains("cannot work blind", result.Error, StringComparison.Ordinal);
        Assert.Equal(0.75, (double)result.Json["curves"]![0]!["points"]![0]!["bler"]!, 0.07);
    }

    [Theory]
    [InlineData("--channel unknown-phase --decoder ml", "use --decoder blind")]
    [InlineData("--channel rayleigh --decoder blind", "one gain for the whole block")]
    [InlineData("--channel unknown-phase --estimate-error -10", "takes no estimate")]
    [InlineData("--channel unknown-phase --compare esvc", "takes only nr")]
    [InlineData("--channel unknown-phase --compare nr", "3 of them pilots")]
    public void Settings_that_do_not_go_together_are_refused(string options, string cause)
    {
        using var work = new Workspace();
        RunResult result = work.Svce(["simulate", work.Save(Orthogonal()), "--snr", "0", .. options.Split(' ')]);
        Assert.Contains(cause, result.Expect(2).Error, StringComparison.Ordinal);
    }

    private static Codebook Orthogonal(int threshold = 0) =>
        new(
            SpreadingMatrix.FromSigns(8, 8, (chip, column) => 1 - (2 * (int.PopCount(chip & column) % 2))),
            Mapping.Grouped(2, 0, 0),
            new Profile { ErasureThreshold = threshold }
        );
}
