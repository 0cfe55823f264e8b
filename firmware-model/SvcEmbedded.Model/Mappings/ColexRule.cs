namespace SvcEmbedded.Model;

/// <summary>The paper's mapping: a &lt; b and message = b(b−1)/2 + a.</summary>
internal sealed record ColexRule : MappingRule
{
    // At 16 bits b is below 512.
    private const int TopBitOfB = 256;

    public ColexRule(int bits)
        : base(bits, IBits: 0, QBits: 0) => Columns = SecondColumn(Messages - 1) + 1;

    public override int Columns { get; }

    public override bool CorrelatesBothRails => true;

    public override void CheckColumns(int columns)
    {
        if (columns < Columns)
            throw new CodebookException($"{columns} columns cannot carry {Bits} bits: colex needs at least {Columns}");
    }

    public override Support ToSupport(int message)
    {
        int b = SecondColumn(message);
        return new Support(message - Mapping.Pairs(b), b);
    }

    public override int ToMessage(Support support) => Mapping.Pairs(support.B) + support.A;

    public override ColumnRange QPartners(int a)
    {
        int last = Columns - 1;
        bool pairsWithLast = IPartners(last).Contains(a);
        return new ColumnRange(a + 1, pairsWithLast ? Columns : Math.Max(a + 1, last));
    }

    /// <summary>
    /// All the columns before b. The last column may have fewer partners, because the messages run out.
    /// </summary>
    public override ColumnRange IPartners(int b) => new(0, Math.Min(b, Messages - Mapping.Pairs(b)));

    public override (int Message, int Metric) SearchMl(ReadOnlySpan<int> correlation)
    {
        (int Message, int Metric) best = (0, int.MinValue);
        int a = 0;
        for (int b = 1; b < Columns; b++)
        {
            int partners = IPartners(b).Count;
            if (partners < b)
                a = IndexOfMax(correlation[..(2 * partners)], stride: 2);
            else if (correlation[2 * (b - 1)] > correlation[2 * a])
                a = b - 1;
            int metric = correlation[2 * a] + correlation[(2 * b) + 1];
            if (metric > best.Metric)
                best = (ToMessage(new Support(a, b)), metric);
        }

        return best;
    }

    /// <summary>Column b of a message: the largest b with b(b−1)/2 ≤ message, found one bit at a time.</summary>
    private static int SecondColumn(int message)
    {
        int b = 0;
        for (int step = TopBitOfB; step > 0; step >>= 1)
        {
            if (Mapping.Pairs(b + step) <= message)
                b += step;
        }

        return b;
    }
}
