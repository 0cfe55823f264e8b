using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Tests.Simulation;

public class ChannelTests
{
    // Wide soft values keep small samples from rounding to zero, which would lose their signs.
    private static readonly Profile WideSoftValues = new() { SoftBits = 16 };

    [Theory]
    [InlineData("ml", 0, false)]
    [InlineData("ml", 9, false)]
    [InlineData("ml-float", 6, false)]
    [InlineData("ml", 9, true)]
    [InlineData("ml", 15.8, true)]
    public void Uncoded_qpsk_on_awgn_meets_its_closed_form(string decoder, double snrDb, bool rare)
    {
        double bit = Normal.CDF(0, 1, -Math.Sqrt(Math.Pow(10, snrDb / 10)));
        Sim.AssertNear((2 * bit) - (bit * bit), MeasureQpsk(decoder, "awgn", snrDb, rare));
    }

    [Theory]
    [InlineData("ml", 0, false)]
    [InlineData("ml", 25, false)]
    [InlineData("ml-float", 10, false)]
    [InlineData("ml", 25, true)]
    [InlineData("ml-float", 90, true)]
    public void Uncoded_qpsk_on_rayleigh_meets_its_closed_form(string decoder, double snrDb, bool rare) =>
        Sim.AssertNear(RayleighQpskBler(Math.Pow(10, snrDb / 10)), MeasureQpsk(decoder, "rayleigh", snrDb, rare));

    // With an error power e, h is the estimate divided by 1 + e, plus an independent part of power e/(1 + e) that acts
    // as noise.
    [Fact]
    public void An_estimate_error_acts_as_the_noise_that_theory_gives()
    {
        const double Error = 0.1;
        const double Noise = 0.01;
        Sim.AssertNear(
            RayleighQpskBler(1 / (Error + (Noise * (1 + Error)))),
            Sim.Measure(
                Sim.Codec(Sim.Qpsk(WideSoftValues)),
                Sim.SettingsAt("rayleigh", 20, 500_000) with
                {
                    EstimateErrorDb = -10,
                }
            )
        );
    }

    [Fact]
    public void Noise_has_gaussian_tails_past_the_point_where_its_uniforms_are_drawn_again()
    {
        double[] sigmas = [3, 4, 4.5, 5, 5.5];
        long[] above = new long[sigmas.Length];
        long[] below = new long[sigmas.Length];
        const int Length = 4096;
        const int Rounds = 40_000;
        var random = new RandomStream();
        var samples = new ComplexSamples(Length);
        random.Restart(1, 2, 3);
        void CountTails(ReadOnlySpan<float> values)
        {
            foreach (float value in values)
            {
                for (int k = 0; k < sigmas.Length && Math.Abs(value) > sigmas[k]; k++)
                    (value > 0 ? above : below)[k]++;
            }
        }

        for (int round = 0; round < Rounds; round++)
        {
            random.DrawGaussian(samples, power: 2);
            CountTails(samples.I[..Length]);
            CountTails(samples.Q[..Length]);
        }

        foreach ((int k, double sigma) in sigmas.Index())
        {
            double expected = 2.0 * Length * Rounds * Normal.CDF(0, 1, -sigma);
            double margin = 4 * Math.Sqrt(expected);
            double minCount = Math.Max(1, expected - margin);
            Assert.InRange(above[k], minCount, expected + margin);
            Assert.InRange(below[k], minCount, expected + margin);
        }
    }

    [Fact]
    public void Noise_fills_the_plane_evenly_and_neighbours_are_independent()
    {
        const int Length = 1 << 20;
        const int Bins = 16;
        var random = new RandomStream();
        var samples = new ComplexSamples(Length);
        random.Restart(4, 5, 6);
        random.DrawGaussian(samples, power: 2);
        int[] Quantiles(Span<float> values) =>
            [.. values[..Length].ToArray().Select(value => (int)(Bins * Normal.CDF(0, 1, value)))];
        int[] i = Quantiles(samples.I);
        int[] q = Quantiles(samples.Q);
        foreach (IEnumerable<int> other in new[] { q, i.Skip(1), i.Skip(ComplexSamples.Lanes) })
        {
            const double Expected = (double)Length / (Bins * Bins);
            double chiSquare = i.Zip(other)
                .CountBy(cell => cell)
                .Sum(cell => Math.Pow(cell.Value - Expected, 2) / Expected);
            Assert.InRange(ChiSquared.CDF((Bins * Bins) - 1, chiSquare), 1e-4, 1 - 1e-4);
        }
    }

    [Theory]
    [InlineData("awgn", -18)]
    [InlineData("rayleigh", -42)]
    public void The_decoder_gets_the_input_level_that_was_asked_for(string channel, double level)
    {
        RunSettings settings = Sim.SettingsAt(channel, 3, 1) with { LevelDbfs = level, EstimateErrorDb = -5 };
        var simulator = new LinkSimulator(Sim.NamedCodec("ml", 4, 256), settings.ConditionsAt(3), seed: 1);
        simulator.Run(0, BlockBatch.Blocks, TestContext.Current.CancellationToken);
        var decoder = (FixedPointDecoder)simulator.Decoder;
        Assert.All([decoder.Y.ToArray(), decoder.H.ToArray()], samples =>
            Assert.Equal(level, 10 * Math.Log10(2 * samples.Average(value => Math.Pow(value / 32767.0, 2))), 0.2)
        );
    }

    [Theory]
    [InlineData("awgn", 3, -18)]
    [InlineData("awgn", 3, -42)]
    [InlineData("rayleigh", 6, -18)]
    [InlineData("rayleigh", 6, -42)]
    public void The_default_profile_costs_under_a_twentieth_of_a_decibel(string channel, double snrDb, double level)
    {
        Codebook book = TestCodebooks.Colex(8, 15);
        RunSettings settings = Sim.SettingsAt(channel, snrDb, 500_000) with { LevelDbfs = level };
        double exact = Sim.Measure(Sim.Codec(book, "ml-float"), settings).Bler;
        double slope = Math.Log(Sim.Measure(Sim.Codec(book), settings with { SnrDb = [snrDb - 1] }).Bler / exact);
        double Cost(Codebook tried) => Math.Log(Sim.Measure(Sim.Codec(tried), settings).Bler / exact) / slope;
        Assert.InRange(Cost(book), -0.02, 0.05);
        Assert.True(Cost(book.WithProfile(new Profile { SoftBits = 3 })) > 0.1);
    }

    private static BlerPoint MeasureQpsk(string decoder, string channel, double snrDb, bool rare)
    {
        RunSettings settings = Sim.SettingsAt(channel, snrDb, rare ? 100_000 : 2_000_000);
        return Sim.Measure(Sim.Codec(Sim.Qpsk(WideSoftValues), decoder), settings with { Rare = rare });
    }

    // The BLER of QPSK on Rayleigh fading: 2·E[Q(√γ)] − E[Q(√γ)²], for an exponentially distributed SNR γ.
    private static double RayleighQpskBler(double snr)
    {
        double mu = Math.Sqrt(snr / (2 + snr));
        return 1 - mu - (0.25 * (1 - (4 * mu / Math.PI * Trig.Acot(mu))));
    }
}
