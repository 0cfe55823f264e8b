using MathNet.Numerics.Distributions;
using SvcEmbedded.Design;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Simulation;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Tests.Simulation;

public class RareTests
{
    [Theory]
    [InlineData("ml", "awgn", 4)]
    [InlineData("ml", "rayleigh", 7)]
    [InlineData("mmp", "awgn", 4)]
    [InlineData("mmp", "rayleigh", 7)]
    [InlineData("mmp-ls", "awgn", 6)]
    [InlineData("nr", "awgn", 0)]
    [InlineData("nr", "rayleigh", 2)]
    [InlineData("esvc", "rayleigh", 4)]
    [InlineData("svc-cr", "awgn", 1)]
    [InlineData("abolghasemi", "rayleigh", 4)]
    [InlineData("svc-k4", "awgn", 6)]
    public void Importance_sampling_agrees_with_counting(string name, string channel, double snrDb) =>
        AssertAgree(Sim.NamedCodec(name, 7, 14), Sim.SettingsAt(channel, snrDb, 5_000_000));

    [Theory]
    [InlineData("ml", "awgn", 3, 4, 0)]
    [InlineData("mmp", "awgn", 8, 1, 0)]
    [InlineData("mmp", "rayleigh", 8, 1, 0)]
    [InlineData("ml", "awgn", 8, 4, 225)]
    [InlineData("ml", "rayleigh", 5, 4, 225)]
    public void It_agrees_where_the_decoder_fails_in_ways_that_ml_does_not(
        string decoder,
        string channel,
        int softBits,
        int breadth,
        int threshold
    )
    {
        var profile = new Profile
        {
            SoftBits = softBits,
            MmpBreadth = breadth,
            ErasureThreshold = threshold,
        };
        Codebook book = TestCodebooks.Random(Mapping.Grouped(7, 2, 3), 16, profile: profile);
        RunSettings settings = Sim.SettingsAt(channel, channel == "awgn" ? 5 : 8, 20_000_000);
        (BlerPoint plain, BlerPoint rare) = AssertAgree(Sim.Codec(book, decoder), settings);
        Assert.Equal(plain.ErasureRate / plain.Bler, rare.ErasureRate / rare.Bler, 0.05);
    }

    // The union bound is many decades lower in both cases, so biasing only toward codewords would miss these failures.
    [Theory]
    [InlineData("rayleigh", 50, 5, 0)]
    [InlineData("awgn", 9, 8, 250)]
    public void It_finds_the_floor_that_rounding_leaves_and_the_erasures_of_right_decodes(
        string channel,
        double snrDb,
        int softBits,
        int threshold
    )
    {
        Codebook book = TestCodebooks.Colex(
            4,
            20,
            profile: new Profile { SoftBits = softBits, ErasureThreshold = threshold }
        );
        (BlerPoint plain, _) = AssertAgree(Sim.Codec(book), Sim.SettingsAt(channel, snrDb, 50_000_000));
        Assert.True(plain.Bler > 1e4 * plain.UnionBound);
    }

    // With orthogonal columns, the nearest neighbours hold nearly all of the error rate at 1e-9.
    [Fact]
    public void It_reaches_one_in_a_billion_to_ten_percent_in_few_blocks()
    {
        Codebook book = Designer.Design(
            new DesignRequest(6, 16) { Method = Method.Ophm, Columns = 16 },
            cancel: TestContext.Current.CancellationToken
        );
        var supports = Enumerable.Range(0, 64).Select(book.Mapping.ToSupport).ToArray();
        double neighbours = supports.Average(x => supports.Count(y => x != y && (x.A == y.A || x.B == y.B)));
        BlerPoint point = Sim.Measure(
            Sim.Codec(book),
            Sim.SettingsAt("awgn", 7.1, 100_000) with
            {
                Rare = true,
                Errors = 500,
            }
        );
        Sim.AssertNear(neighbours * Normal.CDF(0, 1, -Math.Sqrt(8 * Math.Pow(10, 0.71))), point);
        Assert.InRange(point.High, 0, 2e-9);
    }

    [Fact]
    public void Its_intervals_cover_the_truth()
    {
        double bit = Normal.CDF(0, 1, -Math.Sqrt(Math.Pow(10, 1.5)));
        SimulatedCodec qpsk = Sim.Codec(Sim.Qpsk(), "ml-float");
        int covered = Enumerable
            .Range(0, 200)
            .Select(seed =>
                Sim.Measure(qpsk, Sim.SettingsAt("awgn", 15, 4096) with { Rare = true, Seed = (ulong)seed })
            )
            .Count(point => point.Low <= 2 * bit && 2 * bit <= point.High);
        Assert.InRange(covered, 180, 199);
    }

    [Fact]
    public void It_falls_back_to_an_upper_bound_where_weights_would_underflow()
    {
        BlerPoint point = Sim.Measure(
            Sim.NamedCodec("ml", 6, 40),
            Sim.SettingsAt("awgn", 30, 1000) with
            {
                Rare = true,
            }
        );
        Assert.Equal(1 - Math.Pow(0.025, 0.001), point.High, 1e-8);
    }

    internal static (BlerPoint Plain, BlerPoint Rare) AssertAgree(SimulatedCodec codec, RunSettings settings)
    {
        BlerPoint plain = Sim.Measure(codec, settings with { Errors = 2500 });
        BlerPoint rare = Sim.Measure(codec, settings with { Errors = 2500, Rare = true });
        double width = double.Hypot(plain.High - plain.Low, rare.High - rare.Low);
        Assert.Equal(plain.Bler, rare.Bler, width);
        Assert.InRange(width, 0, 0.15 * plain.Bler);
        return (plain, rare);
    }
}
