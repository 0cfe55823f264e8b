using SvcEmbedded.Model;

namespace SvcEmbedded.Analysis;

/// <summary>How many pairs of columns have each inner product: the off-diagonal half of the Gram matrix.</summary>
internal sealed class GramHistogram
{
    private readonly int[] pairsAtDistance;

    public GramHistogram(SpreadingMatrix matrix)
        : this(matrix.Chips, Column.FromMatrix(matrix)) { }

    public GramHistogram(int chips, ReadOnlySpan<Column> columns)
    {
        Chips = chips;
        pairsAtDistance = new int[chips + 1];
        for (int b = 1; b < columns.Length; b++)
        {
            foreach (Column a in columns[..b])
                pairsAtDistance[a.Distance(columns[b])]++;
        }

        MaxAbsInnerProduct = Entries.Max(entry => Math.Abs(entry.InnerProduct));
    }

    /// <summary>
    /// Orders by the maximum |inner product|, then by the number of pairs at that magnitude, then by the number at each
    /// lower magnitude.
    /// </summary>
    public static IComparer<GramHistogram> ByCoherence { get; } = Comparer<GramHistogram>.Create(CompareCoherence);

    public int Chips { get; }

    /// <summary>The objective of the paper's equation 7.</summary>
    public int MaxAbsInnerProduct { get; }

    /// <summary>The maximum |inner product| divided by the chips, 0 to 1: the paper's equation 6.</summary>
    public double Coherence => (double)MaxAbsInnerProduct / Chips;

    /// <summary>The inner products that occur, in rising order.</summary>
    public IEnumerable<(int InnerProduct, int Pairs)> Entries =>
        pairsAtDistance
            .Select((pairs, distance) => (InnerProduct: Chips - (2 * distance), Pairs: pairs))
            .Where(entry => entry.Pairs > 0)
            .Reverse();

    /// <summary>Welch's lower bound on the coherence of any real matrix of this shape.</summary>
    public static double WelchBound(int chips, int columns) =>
        Math.Sqrt(Math.Max(0, columns - chips) / (chips * (columns - 1.0)));

    /// <summary>
    /// Welch's bound on the maximum |inner product|, rounded up to the parity of the chip count. The bound may be
    /// unattainable.
    /// </summary>
    public static int InnerProductBound(int chips, int columns)
    {
        int magnitude = chips % 2;
        while ((long)magnitude * magnitude * (columns - 1) < (long)chips * (columns - chips))
            magnitude += 2;
        return magnitude;
    }

    /// <summary>The number of column pairs whose inner product has the given magnitude.</summary>
    public int PairsWithMagnitude(int magnitude)
    {
        if ((Chips - magnitude) % 2 != 0)
            return 0;
        int positive = pairsAtDistance[(Chips - magnitude) / 2];
        int negative = magnitude == 0 ? 0 : pairsAtDistance[(Chips + magnitude) / 2];
        return positive + negative;
    }

    private static int CompareCoherence(GramHistogram x, GramHistogram y)
    {
        for (int magnitude = x.Chips; magnitude >= 0; magnitude--)
        {
            int excess = x.PairsWithMagnitude(magnitude) - y.PairsWithMagnitude(magnitude);
            if (excess != 0)
                return excess;
        }

        return 0;
    }
}
