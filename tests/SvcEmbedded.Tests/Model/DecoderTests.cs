using System.Numerics;
using CsCheck;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Tests.Model;

public class DecoderTests
{
    private const string Seed = "0000000000a1";

    [Fact]
    public void Ml_picks_the_nearest_of_all_codewords_and_the_lowest_message_in_a_tie() =>
        ForRandomBlocks(
            (book, y, h) =>
            {
                var decoder = new BlockDecoder(book);
                Decision decision = decoder.Decode(y, h);
                short[] soft = decoder.Soft.ToArray();
                int nearest = Enumerable
                    .Range(0, book.Mapping.Messages)
                    .MinBy(message => Residual(book, soft, message));
                Assert.Equal(nearest, decision.Message);
                Assert.Equal(Signs(book, nearest).Zip(soft, (sign, value) => sign * value).Sum(), decision.Metric);
            }
        );

    [Fact]
    public void Ml_minimises_the_distance_from_y_to_h_times_x_when_nothing_is_rounded() =>
        Gen.ULong.Sample(
            seed =>
            {
                var random = new SeededRandom(seed);
                Codebook book = TestCodebooks.Any(seed).WithProfile(new Profile { SoftBits = 16 });
                short[] Small() =>
                    [.. Enumerable.Range(0, 2 * book.Chips).Select(_ => (short)(random.Next(201) - 100))];
                short[] y = Small();
                short[] h = Small();
                static Complex Chip(short[] samples, int r) => new(samples[2 * r], samples[(2 * r) + 1]);
                double Distance(int message)
                {
                    int[] x = Signs(book, message);
                    Complex Sent(int r) => new(x[2 * r], x[(2 * r) + 1]);
                    return Enumerable
                        .Range(0, book.Chips)
                        .Select(r => Chip(y, r) - (Chip(h, r) * Sent(r)))
                        .Sum(error => (error.Real * error.Real) + (error.Imaginary * error.Imaginary));
                }

                int nearest = Enumerable.Range(0, book.Mapping.Messages).MinBy(Distance);
                Assert.Equal(nearest, new BlockDecoder(book).Decode(y, h).Message);
            },
            seed: Seed,
            iter: 200,
            threads: 1
        );

    [Fact]
    public void Mmp_equals_a_tree_search_over_the_list_of_codewords() =>
        ForRandomBlocks(
            (book, y, h) =>
            {
                var decoder = new BlockDecoder(book, DecoderKind.Mmp);
                Decision decision = decoder.Decode(y, h);
                short[] soft = decoder.Soft.ToArray();
                int Correlation(int column, int rail) =>
                    Enumerable.Range(0, book.Chips).Sum(r => book.Matrix[r, column] * soft[(2 * r) + rail]);
                long Squared(int column, int rail) => (long)Math.Pow(Correlation(column, rail), 2);
                IEnumerable<int> leaves = Enumerable
                    .Range(0, book.Mapping.Messages)
                    .GroupBy(message => book.Mapping.ToSupport(message).A)
                    .OrderByDescending(parent => Squared(parent.Key, 0))
                    .ThenBy(parent => parent.Key)
                    .Take(book.Profile.MmpBreadth)
                    .SelectMany(parent =>
                        parent
                            .OrderByDescending(message => Squared(book.Mapping.ToSupport(message).B, 1))
                            .Take(book.Profile.MmpBreadth)
                    );
                Assert.Equal(leaves.Order().MinBy(message => Residual(book, soft, message)), decision.Message);
            }
        );

    [Fact]
    public void The_front_end_and_the_confidence_equal_exact_arithmetic() =>
        ForRandomBlocks(
            (book, y, h) =>
            {
                var decoder = new BlockDecoder(book);
                Decision decision = decoder.Decode(y, h);
                Profile profile = book.Profile;
                double full = Math.Pow(2, profile.SampleBits - 1) - 1;
                double limit = Math.Pow(2, profile.SoftBits - 1) - 1;
                Complex Chip(short[] x, int r) =>
                    new(Math.Clamp(x[2 * r], -full, full), Math.Clamp(x[(2 * r) + 1], -full, full));
                double[] matched =
                [
                    .. Enumerable
                        .Range(0, book.Chips)
                        .Select(r => Complex.Conjugate(Chip(h, r)) * Chip(y, r))
                        .SelectMany(z => new[] { z.Real, z.Imaginary }),
                ];
                int shift = Enumerable.Range(0, 32).First(s => matched.Max(Math.Abs) / Math.Pow(2, s) < limit + 1);
                double half = profile.Rounding == Rounding.Nearest ? 0.5 : 0;
                double Soft(double z) => Math.Clamp(Math.Floor((z / Math.Pow(2, shift)) + half), -limit, limit);
                double[] soft = Array.ConvertAll(matched, Soft);
                double confidence =
                    decision.Metric <= 0 ? 0 : Math.Min(255, Math.Floor(256.0 * decision.Metric / soft.Sum(Math.Abs)));

                Assert.Equal(matched.Select(z => (int)z), decoder.Matched.ToArray());
                Assert.Equal(shift, decoder.Shift);
                Assert.Equal(soft.Select(z => (short)z), decoder.Soft.ToArray());
                Assert.Equal(
                    ((int)confidence, confidence < profile.ErasureThreshold),
                    (decision.Confidence, decision.Erased)
                );
            }
        );

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, true)]
    public void Silence_is_message_zero_and_erased_only_when_a_threshold_is_set(int threshold, bool erased)
    {
        Codebook book = TestCodebooks.Colex(8, 15, profile: new Profile { ErasureThreshold = threshold });
        Assert.Equal(new Decision(0, 0, 0, erased), new BlockDecoder(book).Decode(new short[30], new short[30]));
    }

    [Fact]
    public void The_most_negative_samples_do_not_overflow()
    {
        var decoder = new BlockDecoder(TestCodebooks.Colex(8, 15));
        short[] lowest = [.. Enumerable.Repeat(short.MinValue, 30)];
        decoder.Decode(lowest, lowest);
        Assert.Equal(
            (2_147_352_578, 0, 24, (short)127),
            (decoder.Matched[0], decoder.Matched[1], decoder.Shift, decoder.Soft[0])
        );
    }

    [Fact]
    public void A_block_of_the_wrong_length_is_refused()
    {
        var decoder = new BlockDecoder(TestCodebooks.Colex(8, 15));
        Assert.Throws<ArgumentOutOfRangeException>("y", () => decoder.Decode(new short[29], new short[29]));
        Assert.Throws<ArgumentOutOfRangeException>("h", () =>
            decoder.DecodeBatch(new short[60], new short[30], new Decision[2])
        );
    }

    private static void ForRandomBlocks(Action<Codebook, short[], short[]> check)
    {
        for (ulong seed = 0; seed < 400; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            var random = new SeededRandom(seed);
            for (int block = 0; block < 4; block++)
                check(book, TestBlocks.Stress(random, book.Chips), TestBlocks.Stress(random, book.Chips));
        }
    }

    private static int[] Signs(Codebook book, int message)
    {
        (int a, int b) = book.Mapping.ToSupport(message);
        return [.. Enumerable.Range(0, 2 * book.Chips).Select(i => book.Matrix[i / 2, i % 2 == 0 ? a : b])];
    }

    private static long Residual(Codebook book, short[] soft, int message) =>
        Signs(book, message).Zip(soft, (x, value) => (long)(value - x) * (value - x)).Sum();
}
