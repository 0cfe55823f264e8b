namespace SvcEmbedded.Tests.Harness;

/// <summary>Mistakes that ports of the decoder make. Each applies at one position, or at all positions.</summary>
public enum DecoderMutation
{
    LowestSampleKept,
    MatchedSaturatesAt31Bits,
    MatchedSaturatesAt24Bits,
    LeftOutOfThePeak,
    SignNotRemovedForThePeak,
    PeakFromIOnly,
    ShiftStepsEarly,
    ShiftStepsLate,
    HalvesAwayFromZero,
    HalvesToEven,
    OtherRounding,
    SoftNotSaturated,
    SoftWraps,
    SumSaturates,
    SumLosesTwoBits,
    MetricSaturates,
    MetricLosesTwoBits,
    MaximumStartsAtZero,
    LaterColumnWinsTie,
}

/// <summary>A decoder written from docs/arithmetic.md, with one mutation. It outputs only the message.</summary>
/// <param name="book">The codebook.</param>
/// <param name="kind">The decoding algorithm.</param>
/// <param name="mutation">The mutation, or null for none.</param>
/// <param name="position">The index of the sample, soft value, shift or column to mutate, or null for all.</param>
internal sealed class MutantDecoder(Codebook book, DecoderType kind, DecoderMutation? mutation, int? position)
{
    private readonly int sites = 2 * book.Chips;
    private readonly int softLimit = (1 << (book.Profile.SoftBits - 1)) - 1;
    private readonly int sampleLimit = (1 << (book.Profile.SampleBits - 1)) - 1;
    private readonly int sumLimit = mutation is DecoderMutation.SumSaturates or DecoderMutation.MetricSaturates
        ? SumLimit(book, position)
        : 0;

    public int[] Soft(short[] block)
    {
        long Sample(int place) =>
            Math.Clamp(
                (int)block[place],
                IsMutatedAt(DecoderMutation.LowestSampleKept, place) ? -sampleLimit - 1 : -sampleLimit,
                sampleLimit
            );
        var matched = new long[sites];
        for (int i = 0; i < sites; i += 2)
        {
            if (kind == DecoderType.Blind)
            {
                matched[i] = Sample(i);
                matched[i + 1] = Sample(i + 1);
                continue;
            }

            matched[i] = Narrowed((Sample(sites + i) * Sample(i)) + (Sample(sites + i + 1) * Sample(i + 1)), i);
            matched[i + 1] = Narrowed((Sample(sites + i) * Sample(i + 1)) - (Sample(sites + i + 1) * Sample(i)), i + 1);
        }

        long peak = matched.Select(MagnitudeForPeak).Max();
        int shift = 0;
        while (peak >> shift > LargestUnshifted(shift))
            shift++;
        return [.. matched.Select((value, site) => Saturated(Rounded(value, shift, site), site))];
    }

    /// <summary>Decodes from each column's correct correlations: u for the I rail, and v for the Q rail.</summary>
    public int Message(int[] u, int[] v)
    {
        u = [.. u.Select(Sum)];
        v = [.. v.Select(Sum)];
        Mapping mapping = book.Mapping;
        (long Metric, int Message) best = (long.MinValue, 0);
        foreach (int a in KeptColumns(Enumerable.Range(0, mapping.Columns).Where(mapping.DrivesI), u))
        {
            ColumnRange partners = mapping.QPartners(a);
            foreach (int b in KeptColumns(Enumerable.Range(partners.First, partners.Count), v))
            {
                bool isFirst = a == mapping.IPartners(b).First;
                int first = isFirst && IsMutatedAt(DecoderMutation.MaximumStartsAtZero, a) ? Math.Max(0, u[a]) : u[a];
                bool winsTies =
                    IsMutatedAt(DecoderMutation.LaterColumnWinsTie, a)
                    || IsMutatedAt(DecoderMutation.LaterColumnWinsTie, b);
                mapping.TryToMessage(new(a, b), out int message);
                long real = Metric(first + v[b]);
                long imaginary = Metric(v[a] - u[b]);
                long score = kind == DecoderType.Blind ? (real * real) + (imaginary * imaginary) : real;
                long metric = (2 * score) + (winsTies && position is not null ? 1 : 0);
                if (
                    metric > best.Metric
                    || (metric == best.Metric && (message < best.Message) != (winsTies && position is null))
                )
                    best = (metric, message);
            }
        }

        return best.Message;
    }

    /// <summary>
    /// The limit of the widest accumulator that a column is sure to overflow when it ties with the nearest column that
    /// can replace it.
    /// </summary>
    private static int SumLimit(Codebook book, int? position)
    {
        Mapping mapping = book.Mapping;
        int column = position ?? 0;
        ColumnRange run = mapping.DrivesI(column)
            ? mapping.IPartners(mapping.QPartners(column).End - 1)
            : mapping.QPartners(mapping.IPartners(column).First);
        int nearest = Enumerable
            .Range(run.First, run.Count)
            .Except([column])
            .Max(other => book.Matrix.InnerProduct(column, other));
        int atTie = (book.Chips + nearest) / 2 * Math.Min(book.Profile.SoftLimit, book.Profile.SampleLimit);
        return (1 << int.Log2(atTie - 1)) - 1;
    }

    private bool IsMutatedAt(DecoderMutation which, int place) => mutation == which && (position ?? place) == place;

    private long Narrowed(long value, int site)
    {
        if (IsMutatedAt(DecoderMutation.MatchedSaturatesAt31Bits, site))
            return Math.Clamp(value, -(1 << 30), (1 << 30) - 1);
        return IsMutatedAt(DecoderMutation.MatchedSaturatesAt24Bits, site)
            ? Math.Clamp(value, -(1 << 23), (1 << 23) - 1)
            : value;
    }

    private long MagnitudeForPeak(long value, int site)
    {
        if (
            IsMutatedAt(DecoderMutation.LeftOutOfThePeak, site)
            || (mutation == DecoderMutation.PeakFromIOnly && site % 2 == 1)
        )
            return 0;
        return IsMutatedAt(DecoderMutation.SignNotRemovedForThePeak, site) ? Math.Max(0, value) : Math.Abs(value);
    }

    private int LargestUnshifted(int shift) =>
        softLimit
        + (IsMutatedAt(DecoderMutation.ShiftStepsLate, shift) ? 1 : 0)
        - (IsMutatedAt(DecoderMutation.ShiftStepsEarly, shift) ? 1 : 0);

    private long Rounded(long value, int shift, int site)
    {
        bool toNearest =
            (book.Profile.Rounding == Rounding.Nearest) != IsMutatedAt(DecoderMutation.OtherRounding, site);
        long half = toNearest ? (1L << shift) / 2 : 0;
        if (IsMutatedAt(DecoderMutation.HalvesAwayFromZero, site))
            return Math.Sign(value) * ((Math.Abs(value) + half) >> shift);
        long rounded = (value + half) >> shift;
        bool wasHalf = half > 0 && rounded << shift == value + half;
        return IsMutatedAt(DecoderMutation.HalvesToEven, site) && wasHalf ? rounded & ~1 : rounded;
    }

    private int Saturated(long value, int site)
    {
        if (IsMutatedAt(DecoderMutation.SoftWraps, site) && value == softLimit + 1)
            return -softLimit - 1;
        return (int)(
            IsMutatedAt(DecoderMutation.SoftNotSaturated, site) ? value : Math.Clamp(value, -softLimit, softLimit)
        );
    }

    private int Sum(int value, int column)
    {
        if (IsMutatedAt(DecoderMutation.SumSaturates, column))
            return Math.Clamp(value, -sumLimit - 1, sumLimit);
        return IsMutatedAt(DecoderMutation.SumLosesTwoBits, column) ? value & ~3 : value;
    }

    private int Metric(int value) =>
        mutation switch
        {
            DecoderMutation.MetricSaturates => Math.Min(value, (2 * sumLimit) + 1),
            DecoderMutation.MetricLosesTwoBits => value & ~3,
            _ => value,
        };

    private IEnumerable<int> KeptColumns(IEnumerable<int> columns, int[] values) =>
        kind != DecoderType.Mmp
            ? columns
            : columns.OrderBy(column => (-Math.Abs(values[column]), column)).Take(book.Profile.MmpBreadth);
}
