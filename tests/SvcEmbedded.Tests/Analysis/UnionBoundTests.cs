using MathNet.Numerics.Distributions;
using SvcEmbedded.Analysis;

namespace SvcEmbedded.Tests.Analysis;

public class UnionBoundTests
{
    private static readonly CancellationToken Cancel = TestContext.Current.CancellationToken;

    [Fact]
    public void Both_spectra_equal_a_count_over_the_transmitted_samples()
    {
        for (ulong seed = 0; seed < 60; seed++)
        {
            Codebook book = TestCodebooks.Any(seed);
            short[][] blocks = [.. Enumerable.Range(0, book.Mapping.Messages).Select(message => Encode(book, message))];
            var bySigns = new long[(2 * book.Chips) + 1];
            var byChips = new long[book.Chips + 1, book.Chips + 1];
            foreach (short[] x in blocks)
            {
                foreach (short[] y in blocks.Where(other => other != x))
                {
                    var chipsDiffering = new int[3];
                    for (int i = 0; i < x.Length; i += 2)
                    {
                        int rails = (x[i] == y[i] ? 0 : 1) + (x[i + 1] == y[i + 1] ? 0 : 1);
                        chipsDiffering[rails]++;
                    }

                    bySigns[chipsDiffering[1] + (2 * chipsDiffering[2])]++;
                    byChips[chipsDiffering[1], chipsDiffering[2]]++;
                }
            }

            Column[] columns = Column.FromMatrix(book.Matrix);
            var supports = Enumerable.Range(0, blocks.Length).Select(book.Mapping.ToSupport);
            (Column, Column)[] codewords = [.. supports.Select(support => (columns[support.A], columns[support.B]))];
            Assert.Equal(bySigns, DistanceSpectrum.BySigns(book.Mapping, book.Chips, columns));
            long[,] counted = DistanceSpectrum.ByChips(book.Chips, codewords, Cancel);
            Assert.True(byChips.Cast<long>().SequenceEqual(counted.Cast<long>()), $"seed {seed}");
        }
    }

    [Theory]
    [InlineData(1, 3.0)]
    [InlineData(4, 0.0)]
    [InlineData(15, -2.0)]
    [InlineData(100, -10.0)]
    public void Two_opposite_codewords_have_the_error_rates_of_repeated_bpsk(int chips, double snrDb)
    {
        double snr = Math.Pow(10, snrDb / 10);
        UnionBound Bound(Channel channel) =>
            UnionBound.Of(2, chips, (message, _) => 1 - (2 * message), channel, Cancel);

        // Maximal-ratio combining of independent Rayleigh branches.
        double p = (1 - Math.Sqrt(snr / (1 + snr))) / 2;
        double Term(int k) => MathNet.Numerics.SpecialFunctions.Binomial(chips - 1 + k, k) * Math.Pow(1 - p, k);
        double combined = Math.Pow(p, chips) * Enumerable.Range(0, chips).Sum(Term);

        Assert.Equal(1, Bound(Channel.Awgn).BlerAt(snrDb) / Normal.CDF(0, 1, -Math.Sqrt(2 * chips * snr)), 1e-9);
        Assert.Equal(1, Bound(Channel.Rayleigh).BlerAt(snrDb) / combined, 1e-6);
        Assert.Equal(snrDb, Bound(Channel.Rayleigh).SnrDbFor(combined), 1e-5);
    }

    [Fact]
    public void Unequal_chips_under_fading_match_the_closed_form_for_two_branches()
    {
        // One chip differs in one rail and the other in both. At an SNR of 4, the mean branch SNRs are 2 and 4.
        static double Branch(double mean) => (1 - Math.Sqrt(mean / (1 + mean))) / 2;
        Assert.Equal(
            (2 * Branch(4)) - Branch(2),
            new PairwiseError(Channel.Rayleigh, 2, 10 * Math.Log10(4)).Of(1, 1),
            1e-12
        );
    }

    [Theory]
    [InlineData(8, 15, 3.71)]
    [InlineData(8, 20, 2.45)]
    [InlineData(11, 25, 2.56)]
    [InlineData(11, 40, 0.39)]
    public void The_nr_code_needs_the_snr_that_an_independent_calculation_gave(int bits, int chips, double snrDb)
    {
        int[][] table = [.. Enumerable.Range(0, 1 << bits).Select(message => NrCode.Codeword(message, chips))];
        int Sign(int message, int sample) => table[message][sample];
        UnionBound bound = UnionBound.Of(table.Length, chips, Sign, Channel.Awgn, Cancel);
        Assert.Equal(snrDb, bound.SnrDbFor(1e-5), 0.006);
    }

    [Fact]
    public void Equal_codewords_never_reach_a_low_rate() =>
        Assert.Equal(double.PositiveInfinity, UnionBound.Of(2, 3, (_, _) => 1, Channel.Awgn, Cancel).SnrDbFor(1e-5));

    private static short[] Encode(Codebook book, int message)
    {
        var samples = new short[2 * book.Chips];
        Transmitter.Encode(book, message, samples);
        return samples;
    }
}
