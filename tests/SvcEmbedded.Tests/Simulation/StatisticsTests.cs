using MathNet.Numerics.Distributions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Tests.Simulation;

public class StatisticsTests
{
    // From SciPy's beta distribution, and for the last row its gamma distribution.
    [Theory]
    [InlineData(0, 1000, 0, 3.682084e-3)]
    [InlineData(1, 10, 2.528579e-3, 0.4450161)]
    [InlineData(10, 10, 0.6915029, 1)]
    [InlineData(100, 1_000_000, 8.136471e-5, 1.216255e-4)]
    [InlineData(500_000, 1_000_000, 0.4990195, 0.5009805)]
    [InlineData(3, 1_000_000_000_000_000, 6.186721e-16, 8.767273e-15)]
    public void Intervals_are_clopper_and_pearsons(long errors, long blocks, double low, double high)
    {
        var estimate = RateEstimate.Binomial(errors, blocks);
        Assert.Equal(low, estimate.Low, 2e-6 * low);
        Assert.Equal(high, estimate.High, 2e-6 * high);
    }

    [Fact]
    public void The_search_finds_the_snr_that_uncoded_qpsk_needs()
    {
        double truth = 20 * Math.Log10(-Normal.InvCDF(0, 1, 0.5e-7));
        RunSettings settings = Sim.SettingsAt("awgn", 0, 1_000_000) with
        {
            SnrDb = [],
            TargetBler = 1e-7,
            Rare = true,
            Errors = 2000,
        };
        TargetSnr found = Simulator
            .Measure(Sim.Codec(Sim.Qpsk()), settings, cancel: TestContext.Current.CancellationToken)
            .Target!;
        Assert.Equal(truth, found.SnrDb, 0.02);
        Assert.InRange(found.SnrDb, found.Low + 0.001, found.High - 0.001);
    }

    [Fact]
    public void A_target_is_interpolated_between_points_and_never_extrapolated()
    {
        static BlerPoint At(double snrDb, long errors) =>
            new()
            {
                SnrDb = snrDb,
                Blocks = 1_000_000,
                Wrong = errors,
            };
        BlerPoint[] points = [At(4, 100), At(2, 10_000), At(6, 0)];
        Assert.Equal(3, TargetSnr.Find(points, 1e-3)!.SnrDb);
        Assert.Null(TargetSnr.Find(points, 0.1));
        Assert.Null(TargetSnr.Find(points, 1e-5));
    }

    // With codewords ±1 on each rail of two chips, the confidence is 256·(|i₀ + i₁| + |q₀ + q₁|) divided by the sum of
    // all four magnitudes. It reaches 255 almost only when the two chips agree in sign on both rails.
    [Theory]
    [InlineData("ml")]
    [InlineData("ml-float")]
    public void False_alarms_match_a_count_of_signs(string decoder)
    {
        var book = new Codebook(
            SpreadingMatrix.FromSigns(2, 4, (_, column) => column % 2 == 0 ? 1 : -1),
            Mapping.Grouped(2, 1, 1),
            new Profile { ErasureThreshold = 255, SoftBits = 12 }
        );
        BlerCurve curve = Simulator.Measure(
            Sim.Codec(book, decoder),
            Sim.SettingsAt("awgn", 30, 100_000),
            cancel: TestContext.Current.CancellationToken
        );
        Assert.InRange(curve.FalseAlarms!.Rate, 0.245, 0.265);
        Assert.Equal(0, curve.Points[0].Errors);
    }

    [Fact]
    public void The_chosen_threshold_is_the_least_that_keeps_the_rate_and_turns_wrong_decodes_into_erasures()
    {
        Codebook book = TestCodebooks.Colex(6, 24);
        RunSettings settings = Sim.SettingsAt("rayleigh", 0, 300_000);
        BlerCurve Run(int threshold, RunSettings run) =>
            Simulator.Measure(
                Sim.Codec(book.WithProfile(new Profile { ErasureThreshold = threshold })),
                run,
                threads: 2
            );
        BlerCurve off = Run(0, settings);
        BlerCurve chosen = Run(0, settings with { FalseAlarm = 0.01 });
        Assert.InRange(Run(chosen.ErasureThreshold, settings with { Seed = 2 }).FalseAlarms!.Rate, 0.005, 0.0105);
        Assert.True(Run(chosen.ErasureThreshold - 1, settings).FalseAlarms!.High > 0.01);
        Assert.Equal(0, off.Points[0].Erasures);
        Assert.InRange(chosen.Points[0].Wrong, 1, off.Points[0].Wrong - 1);
        Assert.True(chosen.Points[0].Errors > off.Points[0].Errors);
    }

    [Theory]
    [InlineData("2", new[] { 2.0 })]
    [InlineData("0, 1.5,3,1.5", new[] { 0, 1.5, 3 })]
    [InlineData("−0.2:0.1:0.15", new[] { -0.2, -0.1, 0, 0.1 })]
    [InlineData("9,4:-2:0", new[] { 9.0, 4, 2, 0 })]
    public void Snr_lists_are_read_exactly(string text, double[] expected) =>
        Assert.Equal(expected, SnrList.Parse(text));

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("1,,2")]
    [InlineData("0:6")]
    [InlineData("0:0:6")]
    [InlineData("6:1:0")]
    [InlineData("0:1e-6:60")]
    [InlineData("1e99")]
    public void Bad_snr_lists_are_refused(string text) => Assert.Throws<InputException>(() => SnrList.Parse(text));

    [Fact]
    public void Shards_share_out_every_block_once()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int blocks = 1 + random.Next(12 * LinkSimulator.ChunkBlocks);
            int count = 1 + random.Next(15);
            if (trial % 4 == 0)
                blocks = LinkSimulator.ChunkBlocks * (1 + (blocks % 12));
            var expected = new long[count];
            for (int block = 0; block < blocks; block++)
                expected[block / LinkSimulator.ChunkBlocks % count]++;
            Assert.Equal(
                expected,
                Enumerable.Range(1, count).Select(number => new Shard(number, count).BlockCount(blocks))
            );
        }
    }

    [Fact]
    public void A_pool_hands_results_over_in_order_even_when_one_thread_is_held_up()
    {
        var seen = new List<long>();
        using var farAhead = new ManualResetEventSlim();
        long Run(long chunk)
        {
            if (chunk == 1005)
                farAhead.Set();
            if (chunk == 5)
                farAhead.Wait();
            return chunk;
        }

        bool Accept(long chunk)
        {
            seen.Add(chunk);
            return chunk < 4000;
        }

        new ChunkPool<long>(first: 5, end: 10_000, Accept).Run(threads: 3, () => Run, tick: () => { });
        Assert.Equal(Enumerable.Range(5, 3996).Select(chunk => (long)chunk), seen);
    }

    [Fact]
    public void Chunks_allocate_nothing()
    {
        var simulator = new LinkSimulator(
            Sim.NamedCodec("ml", 11, 25),
            Sim.SettingsAt("rayleigh", 0, 1).ConditionsAt(0),
            seed: 1
        );
        CancellationToken cancel = TestContext.Current.CancellationToken;
        simulator.Run(0, LinkSimulator.ChunkBlocks, cancel);
        long before = GC.GetAllocatedBytesForCurrentThread();
        simulator.Run(1, LinkSimulator.ChunkBlocks, cancel);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
