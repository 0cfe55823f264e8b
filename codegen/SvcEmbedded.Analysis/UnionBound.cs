using MathNet.Numerics.RootFinding;
using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>An upper bound on the block error rate under unquantised ml. It tightens as the rate falls.</summary>
internal sealed class UnionBound
{
    private const double MinSnrDb = -60;
    private const double MaxSnrDb = 200;

    private readonly Channel channel;
    private readonly Func<double, double> blerAt;

    /// <param name="channel">The channel.</param>
    /// <param name="chips">The length of a codeword.</param>
    /// <param name="terms">
    /// The mean number of neighbours of a codeword, by the number of chips that differ in one rail and in both rails.
    /// </param>
    public UnionBound(Channel channel, int chips, IEnumerable<(int OneRail, int BothRails, double Neighbours)> terms)
    {
        this.channel = channel;
        (int OneRail, int BothRails, double Neighbours)[] present = [.. terms.Where(term => term.Neighbours > 0)];
        blerAt = snrDb =>
        {
            var pairwise = new PairwiseError(channel, chips, snrDb);
            return present.Sum(term => term.Neighbours * pairwise.Of(term.OneRail, term.BothRails));
        };
    }

    /// <summary>The bound under an unknown phase.</summary>
    /// <param name="chips">The length of a codeword.</param>
    /// <param name="terms">The mean number of other codewords, by their <see cref="Overlap"/>.</param>
    public UnionBound(int chips, IEnumerable<(int Overlap, double Neighbours)> terms)
    {
        channel = Channel.UnknownPhase;
        (int Overlap, double Neighbours)[] present = [.. terms];
        blerAt = snrDb =>
        {
            var pairwise = new BlindPairwiseError(chips, snrDb);
            return present.Sum(term => term.Neighbours * pairwise.Of(term.Overlap));
        };
    }

    /// <summary>The block error rate at which codebooks are designed and compared on a channel.</summary>
    public static double ReferenceBler(Channel channel) =>
        channel switch
        {
            Channel.Awgn or Channel.UnknownPhase => 1e-5,
            Channel.Rayleigh => 1e-3,
        };

    /// <summary>
    /// A codebook's bound. Fast on AWGN; on other channels the time grows as 4^bits, to some seconds at 16 bits.
    /// </summary>
    public static UnionBound Of(Codebook book, Channel channel, CancellationToken cancel = default) =>
        Of(book.Mapping, book.Chips, Column.FromMatrix(book.Matrix), channel, cancel);

    public static UnionBound Of(
        Mapping mapping,
        int chips,
        Column[] columns,
        Channel channel,
        CancellationToken cancel = default
    )
    {
        if (channel == Channel.UnknownPhase)
        {
            Support[] supports = [.. Enumerable.Range(0, mapping.Messages).Select(mapping.ToSupport)];
            return new UnionBound(chips, Overlap.Spectrum(chips, columns, supports, cancel));
        }

        if (channel == Channel.Rayleigh)
        {
            IEnumerable<Support> supports = Enumerable.Range(0, mapping.Messages).Select(mapping.ToSupport);
            (Column I, Column Q)[] codewords =
            [
                .. supports.Select(support => (columns[support.A], columns[support.B])),
            ];
            return Of(chips, codewords, channel, cancel);
        }

        // Without fading it does not matter which chips the differing signs fall on.
        long[] pairsBySigns = DistanceSpectrum.BySigns(mapping, chips, columns);
        var terms = pairsBySigns.Select((pairs, signs) => (signs, 0, (double)pairs / mapping.Messages));
        return new UnionBound(channel, chips, terms);
    }

    /// <summary>
    /// The bound for any table of QPSK codewords. sign(message, sample) gives the signs in the order i0, q0, i1, q1, ….
    /// </summary>
    public static UnionBound Of(
        int messages,
        int chips,
        Func<int, int, int> sign,
        Channel channel,
        CancellationToken cancel = default
    )
    {
        Column Rail(int message, int rail) => Column.FromSigns(chips, chip => sign(message, (2 * chip) + rail));
        (Column I, Column Q) Codeword(int message) => (Rail(message, 0), Rail(message, 1));
        return Of(chips, [.. Enumerable.Range(0, messages).Select(Codeword)], channel, cancel);
    }

    /// <summary>The bound at an SNR per chip. At low SNR it is above 1.</summary>
    public double BlerAt(double snrDb) => blerAt(snrDb);

    /// <summary>
    /// The SNR in dB at which the bound falls to a block error rate. +∞ if the bound never does, as when two codewords
    /// are equal, and −∞ if the bound is always below that rate.
    /// </summary>
    public double SnrDbFor(double bler)
    {
        double Excess(double snrDb) => Math.Log(Math.Max(BlerAt(snrDb), double.Epsilon) / bler);
        if (Excess(MaxSnrDb) > 0)
            return double.PositiveInfinity;
        return Excess(MinSnrDb) <= 0
            ? double.NegativeInfinity
            : Brent.FindRoot(Excess, MinSnrDb, MaxSnrDb, accuracy: 1e-9, maxIterations: 500);
    }

    /// <summary>The SNR in dB at which the bound equals the channel's <see cref="ReferenceBler"/>.</summary>
    public double ReferenceSnrDb() => SnrDbFor(ReferenceBler(channel));

    private static UnionBound Of(int chips, (Column I, Column Q)[] codewords, Channel channel, CancellationToken cancel)
    {
        if (channel == Channel.UnknownPhase)
        {
            Column[] rails = [.. codewords.SelectMany(codeword => new[] { codeword.I, codeword.Q })];
            Support[] supports = [.. codewords.Select((_, message) => new Support(2 * message, (2 * message) + 1))];
            return new UnionBound(chips, Overlap.Spectrum(chips, rails, supports, cancel));
        }

        long[,] pairs = DistanceSpectrum.ByChips(chips, codewords, cancel);
        var terms =
            from one in Enumerable.Range(0, chips + 1)
            from both in Enumerable.Range(0, chips + 1 - one)
            select (one, both, (double)pairs[one, both] / codewords.Length);
        return new UnionBound(channel, chips, terms);
    }
}
