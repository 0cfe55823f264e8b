using System.Numerics;
using System.Runtime.Intrinsics;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;

namespace SvcEmbedded.Tests.Radio;

/// <summary>The modulations and the later stages, each against a closed form or brute force.</summary>
public sealed class StageTests
{
    private static Codebook Book => SimulatedCapture.Book;

    [Theory]
    [InlineData(0.3, 0.52, "")]
    [InlineData(0.5, 0.5, "101")]
    [InlineData(1, 0.47, "1010")]
    [InlineData(Msk.NoFilter, 0.5, "")]
    public void Msk_is_what_a_plain_fsk_radio_sends(double bt, double index, string preamble)
    {
        Func<double, Complex> plain = new FskRadio(index, Math.Min(bt, 1e6), preamble).Waveform(Book, 1234);
        var msk = new Msk(bt);
        var grid = new SampleGrid(FirstTime: -9.03, SamplesPerChip: 8);
        var samples = new Complex[320];
        msk.Render(
            Codeword(1234),
            new RadioTraits(index - 0.5, preamble.Length, preamble.EndsWith('1')),
            grid,
            samples,
            new double[320]
        );
        Complex Expected(int k) => plain(grid.TimeOf(k) - msk.Timing(24).Start);
        Complex gain = samples[160] / Expected(160);
        Assert.Equal(Math.Sqrt(2), gain.Magnitude, tolerance: 1e-9);
        Assert.InRange(Enumerable.Range(0, 320).Max(k => (samples[k] - (gain * Expected(k))).Magnitude), 0, 4e-3);
    }

    [Fact]
    public void Unfiltered_msk_has_the_half_cosine_pulse_and_the_codewords_signs_as_its_phases()
    {
        var msk = new Msk(Msk.NoFilter);
        for (double time = 0; time < 2; time += 0.01)
            Assert.Equal(
                time < 0.5 ? Math.Sqrt(2) * Math.Cos(Math.PI * time) : 0,
                msk.MatchedPulse.At(time),
                tolerance: 1e-4
            );
        Assert.Equal((1 + (2 / (Math.PI * Math.PI))) / 2, msk.FilterGain, tolerance: 1e-3);
        short[] codeword = Codeword(77);
        for (int k = 0; k < codeword.Length; k++)
        {
            Complex sample = 0;
            msk.AddSample(codeword, k / 2.0, ref sample);
            Complex expected = Math.Sqrt(2) * Math.Sign(codeword[k]) * (k % 2 == 0 ? 1 : Complex.ImaginaryOne);
            Assert.InRange((sample - expected).Magnitude, 0, 1e-6);
        }
    }

    [Fact]
    public void The_qpsk_that_is_subtracted_is_the_qpsk_that_is_transmitted()
    {
        var qpsk = new Qpsk(0.2);
        var grid = new SampleGrid(FirstTime: -13.61, SamplesPerChip: 4);
        var samples = new Complex[210];
        qpsk.Render(Codeword(5), radio: default, grid, samples, new double[210]);
        for (int k = 0; k < samples.Length; k++)
        {
            Complex sample = 0;
            qpsk.AddSample(Codeword(5), grid.TimeOf(k), ref sample);
            Assert.InRange((sample - samples[k]).Magnitude, 0, 1e-9);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_search_finds_what_brute_force_does_wherever_that_passes_the_threshold(int symbolsPerChip)
    {
        for (ulong seed = 0; seed < 40; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            var random = new SeededRandom(seed);
            var filtered = new SampleBuffer();
            while (filtered.End < (2 * symbolsPerChip * book.Chips) + Lanes.Count)
                filtered.Add(new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
            Complex[] derotation =
            [
                .. Enumerable
                    .Range(0, symbolsPerChip * book.Chips)
                    .Select(k => Complex.FromPolarCoordinates(1, 0.1 * k)),
            ];
            var x = new short[2 * book.Chips];
            double Explained(int lane, int message)
            {
                Transmitter.Encode(book, message, x);
                Complex sum = 0;
                for (int k = 0; k < x.Length; k++)
                {
                    int symbol = k * symbolsPerChip / 2;
                    sum +=
                        filtered[lane + (2 * symbol)]
                        * derotation[symbol]
                        * Math.Sign(x[k])
                        * (k % 2 == 0 ? 1 : -Complex.ImaginaryOne);
                }

                return sum.Power() / (2 * book.Chips);
            }

            double[] best =
            [
                .. Enumerable
                    .Range(0, Lanes.Count)
                    .Select(lane =>
                        Enumerable.Range(0, book.Mapping.Messages).Max(message => Explained(lane, message))
                    ),
            ];
            var search = new CodewordSearch(book, symbolsPerChip);
            CodewordMatch? Search(Func<int, double> factor) =>
                search.Best(
                    filtered,
                    0,
                    derotation,
                    Vector256.Create([.. best.Select((energy, lane) => (float)(energy * factor(lane)))])
                );
            Assert.Null(Search(_ => 1.01));
            Assert.Equal(best.Max(), Search(_ => 0.1)!.Value.Explained, tolerance: 1e-4 * best.Max());
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                CodewordMatch found = Assert.NotNull(Search(other => other == lane ? 0.99 : 1.01));
                Assert.Equal(lane, found.Lane);
                Assert.Equal(best[lane], found.Explained, tolerance: 1e-4 * best[lane]);
                Assert.Equal(best[lane], Explained(lane, found.Message), tolerance: 1e-4 * best[lane]);
            }
        }
    }

    [Fact]
    public void The_noise_floor_ignores_loud_blocks_and_follows_a_fall_at_once()
    {
        var floor = new NoiseFloor(chips: 24, historyChips: 1000);
        for (int block = 0; block < 100; block++)
            floor.Set(block, block % 3 == 0 ? 500 : 2);
        floor.Advance(until: 1500, finishedBefore: 1300);
        Assert.Equal(2, floor.At(1480));
        floor.Set(block: 93, power: 0.009f);
        Assert.InRange(floor.At(1480), 0.009, 0.03);
    }

    [Fact]
    public void The_regression_recovers_a_plane_and_a_stiff_prior_holds_its_second_slope()
    {
        var regression = default(TwoSlopeRegression);
        for (int k = 0; k < 20; k++)
            regression.Add(k, Math.Sin(k), weight: 1 + k, weightedY: (1 + k) * (7 + (2 * k) - (3 * Math.Sin(k))));
        (double a, double b, _) = regression.Solve(stiffness: 1e-9, expectedB: 5);
        Assert.Equal(2, a, tolerance: 1e-6);
        Assert.Equal(-3, b, tolerance: 1e-6);
        Assert.Equal(5, regression.Solve(stiffness: 1e12, expectedB: 5).B, tolerance: 1e-6);
    }

    // The Cramér-Rao bound for a known signal of energy E over N chips: 6 / (E · (2π·N)²), in cycles per chip squared.
    [Fact]
    public void The_frequency_estimate_reaches_the_Cramer_Rao_bound()
    {
        var air = new SimulatedCapture(Book, ratio: 4, chips: 30_100);
        for (int i = 0; i < 300; i++)
            air.Burst(50 + (100 * i) + air.Random.NextDouble(), levelDb: 10);
        List<Burst> found = air.Noise().Receive();
        Assert.Equal((0, 0), air.Score(found));
        double variance = found
            .Zip(air.Sent)
            .Average(pair => Math.Pow((pair.First.OffsetHz / SimulatedCapture.ChipRate) - pair.Second.Offset, 2));
        Assert.InRange(variance / (6 / (10 * 24 * Math.Pow(Math.Tau * 24, 2))), 0.75, 1.3);
    }

    [Fact]
    public void The_narrowband_test_sees_a_tone_in_noise_and_next_to_nothing_in_codewords()
    {
        var random = new SeededRandom(1);
        Complex Noise() => Complex.FromPolarCoordinates(0.1, Math.Tau * random.NextDouble());

        // One coefficient predicts a tone to within twice the noise, so 23 chips gain 23 · ln(1 / 0.02) nats.
        Assert.InRange(
            NarrowbandTest.Evidence([.. Enumerable.Range(0, 24).Select(k => Trig.Phasor(0.1 * k) + Noise())]),
            80,
            110
        );
        double OfCodeword(int message) =>
            NarrowbandTest.Evidence([.. Codeword(message).Chunk(2).Select(chip => new Complex(chip[0], chip[1]))]);
        Assert.InRange(Enumerable.Range(0, 2048).Average(OfCodeword), 0, 0.5);
    }

    private static short[] Codeword(int message)
    {
        var codeword = new short[2 * Book.Chips];
        Transmitter.Encode(Book, message, codeword);
        return codeword;
    }
}
