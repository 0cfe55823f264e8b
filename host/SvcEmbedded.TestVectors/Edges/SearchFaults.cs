using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>Target faults in the ml or mmp search that affect all columns alike.</summary>
internal sealed class SearchFaults(GeneratorContext context)
{
    private const int MaxLowBitsLost = 3;
    private const int WidthsTried = 3;
    private const int MaxGroupsTried = 16;
    private const int PerceptronRounds = 64;
    private const int LongSearchFactor = 16;

    // The largest sums occur only between near codewords, so the nearest of this many message pairs is used.
    private const int PairsCompared = 4;

    private readonly int limit = context.UnitGainLimit;

    private Mapping Mapping => context.Mapping;

    /// <summary>
    /// Word-length faults in the correlations (on one rail or both) and in the metric: too few bits, or lost low bits.
    /// </summary>
    public IEnumerable<TargetFault> WordLengthFaults()
    {
        int maxSum = context.Book.Chips * limit;
        foreach (Func<int, int> error in WordLengthErrors(maxSum))
        {
            foreach (int? rail in (int?[])[null, IqRails.I, IqRails.Q])
                yield return CorrelationFault(
                    (_, sumRail, correct) => sumRail == (rail ?? sumRail) ? error(correct) : correct,
                    LargeSumBoundary
                );
        }

        foreach (Func<int, int> error in WordLengthErrors(2 * maxSum))
        {
            var narrowMetric = new FaultySearch { Metric = error };
            yield return ToTargetFault(narrowMetric, LargeSumBoundary);

            // A search that takes each group's best first compares metrics only across groups.
            yield return new TargetFault(decoded => ChangesGroup(narrowMetric, decoded), LargeSumBoundary);
        }

        // Negative saturation matters to mmp, which ranks by magnitude.
        int min = -(1 << int.Log2(maxSum)) / 2;
        foreach (int rail in IqRails.Both)
            yield return CorrelationFault(
                (_, sumRail, correct) => sumRail == rail ? Math.Max(correct, min) : correct,
                LargeSumBoundary
            );
    }

    /// <summary>
    /// Faults in which a running maximum starts at 0, which acts as if its first value were never below 0.
    /// </summary>
    public IEnumerable<TargetFault> MaximumStartsAtZero()
    {
        foreach (int rail in IqRails.Both)
        {
            int otherRail = IqRails.Other(rail);
            ColumnRange[] runs =
            [
                .. Mapping.ColumnsOn(otherRail).Select(partner => Mapping.Partners(partner, otherRail)),
            ];
            yield return StartsAtZero(rail, runs);

            ColumnRange[][] byFirst = [.. runs.GroupBy(run => run.First).Select(same => same.ToArray())];
            context.Random.Shuffle(byFirst.AsSpan());
            foreach (ColumnRange[] group in byFirst.Take(MaxGroupsTried))
                yield return StartsAtZero(rail, group);
        }

        yield return ToTargetFault(new() { Metric = metric => Math.Max(metric, 0) }, AllNegativeBlock);
    }

    /// <summary>
    /// Tie-break faults. A comparator tree has a level per message bit, and each level must let the lower message win.
    /// </summary>
    public IEnumerable<TargetFault> TiesAtEachBit()
    {
        foreach (int bit in Enumerable.Range(0, Mapping.Bits))
        {
            DecodedBlock[] Tie()
            {
                int lower = context.Random.Next(Mapping.Messages) & ~(1 << bit);
                var pair = new MessagePair(context, Mapping.ToSupport(lower), Mapping.ToSupport(lower | (1 << bit)));
                return [pair.MinMarginBlock(_ => 0)];
            }

            yield return new TargetFault(decoded => TiesWith(decoded.Search, decoded.Message | (1 << bit)), Tie);
        }
    }

    public IEnumerable<TargetFault> ShortlistFaults()
    {
        var correct = new ShortlistRule(context.Profile.MmpBreadth);
        ShortlistRule[] wrong = context.Kind switch
        {
            DecoderType.Ml or DecoderType.Blind => [],
            DecoderType.Mmp =>
            [
                correct with
                {
                    Breadth = correct.Breadth + 1,
                },
                correct with
                {
                    LaterWinsTie = true,
                },
                correct with
                {
                    RanksBySignedValue = true,
                },
                .. Enumerable.Range(0, correct.Breadth).Select(rank => correct with { LostRank = rank }),
            ],
        };
        foreach (ShortlistRule list in wrong)
        {
            int ahead = list.LostRank >= 0 ? list.LostRank : correct.Breadth;
            yield return ToTargetFault(new() { IShortlist = list }, () => FullShortlistBoundary(IqRails.I, ahead));
            yield return ToTargetFault(new() { QShortlist = list }, () => FullShortlistBoundary(IqRails.Q, ahead));
        }
    }

    /// <summary>
    /// Faults in which mmp ranks one of the first or last columns although it leads to no message. They are possible
    /// only where every column is correlated on both rails.
    /// </summary>
    public IEnumerable<TargetFault> InvalidShortlistEntries()
    {
        if (context.Kind != DecoderType.Mmp || !Mapping.Rule.CorrelatesBothRails)
            yield break;
        int breadth = context.Profile.MmpBreadth;
        int[] ends = [0, Mapping.Columns - 2, Mapping.Columns - 1, context.Book.Columns - 1];
        foreach (int column in ends.Distinct())
        {
            var list = new ShortlistRule(breadth, InvalidColumn: column);
            if (column >= Mapping.Columns || !Mapping.DrivesI(column))
                yield return ToTargetFault(new() { IShortlist = list }, () =>
                    FullShortlistBoundary(IqRails.I, breadth, column)
                );
            yield return ToTargetFault(new() { QShortlist = list }, () =>
                FullShortlistBoundary(IqRails.Q, breadth, column)
            );
        }
    }

    /// <summary>
    /// The largest few widths, in bits without the sign, that cannot hold this value. A block that exposes one width
    /// also exposes any narrower width.
    /// </summary>
    public static IEnumerable<int> NarrowWidths(long maxValue)
    {
        int topBit = (int)long.Log2(maxValue);
        for (int bits = topBit; bits > Math.Max(0, topBit - WidthsTried); bits--)
            yield return bits;
    }

    /// <summary>Functions that saturate a value, wrap it or drop its low bits, for values up to this maximum.</summary>
    public static IEnumerable<Func<int, int>> WordLengthErrors(int maxValue)
    {
        foreach (int bits in NarrowWidths(maxValue))
        {
            int unusedBits = 31 - bits;
            int max = (1 << bits) - 1;
            yield return value => Math.Min(value, max);
            yield return value => (value << unusedBits) >> unusedBits;
        }

        foreach (int bits in Enumerable.Range(1, MaxLowBitsLost))
            yield return value => value & (-1 << bits);
    }

    private static TargetFault ToTargetFault(FaultySearch model, Func<IEnumerable<DecodedBlock>> drawBlocks) =>
        new(decoded => model.MessageOf(decoded.Search) != decoded.Message, drawBlocks);

    /// <summary>A fault in the correlations, given as (column, rail, correct sum) → faulty sum.</summary>
    private TargetFault CorrelationFault(Func<int, int, int, int> wrong, Func<IEnumerable<DecodedBlock>> drawBlocks)
    {
        return new TargetFault(ChangesMessage, drawBlocks);

        bool ChangesMessage(DecodedBlock decoded)
        {
            int[] sums = [.. decoded.Search.Correlation];
            for (int index = 0; index < sums.Length; index++)
                sums[index] = wrong(context.Elements[index].Column, context.Elements[index].Rail, sums[index]);
            return context.BackEnd.Decide(decoded.Search.Soft, sums).Message != decoded.Message;
        }
    }

    private TargetFault StartsAtZero(int rail, ColumnRange[] runs)
    {
        HashSet<int> firsts = [.. runs.Select(run => run.First)];
        ColumnRange[] byLength = [.. runs.OrderBy(run => run.Count)];

        ColumnRange AnyRun()
        {
            // A short run is the easiest to make all negative.
            int longest = Math.Max(
                byLength[0].Count,
                byLength[^1].Count >> context.Random.Next(int.Log2(Mapping.Columns) + 1)
            );
            return context.RandomItem([.. byLength.Where(run => run.Count <= longest)]);
        }

        return CorrelationFault(
            (column, sumRail, correct) => sumRail == rail && correct < 0 && firsts.Contains(column) ? 0 : correct,
            () => NegativeRunBoundary(rail, AnyRun())
        );
    }

    private bool TiesWith(SearchState search, int message)
    {
        (int a, int b) = Mapping.ToSupport(message);
        int metric = search.CorrelationOf(a, IqRails.I) + search.CorrelationOf(b, IqRails.Q);
        return message != search.Decision.Message && metric == search.Decision.Metric;
    }

    private bool ChangesGroup(FaultySearch model, DecodedBlock decoded)
    {
        Support wrong = Mapping.ToSupport(model.MessageOf(decoded.Search));
        return Mapping.IPartners(wrong.B) != Mapping.IPartners(decoded.Search.Winner.B);
    }

    /// <summary>A decision boundary with correlations of either sign that are as large as a boundary allows.</summary>
    private DecodedBlock[] LargeSumBoundary()
    {
        bool sharesAColumn = context.OneIn(2);
        int rail = context.Random.Next(2);
        MessagePair Draw() =>
            sharesAColumn
                ? MessagePair.WithNearRival(context, context.RandomSupport(), rail)
                : MessagePair.WithRivalInOtherGroup(context, context.RandomSupport(), rail);
        int Distance(MessagePair pair) => Enumerable.Range(0, context.SiteCount).Count(pair.DiffersAt);
        MessagePair nearest = Enumerable.Range(0, PairsCompared).Select(_ => Draw()).MinBy(Distance)!;

        // The own message may keep its lead on one rail, if the rival can make up for it on the other rail.
        int fixedRail = !sharesAColumn && context.OneIn(2) ? rail : -1;
        int lead = context.RandomBetween(limit / 4, limit);
        int[] from = nearest.SoftValues(site => site % 2 == fixedRail ? lead : context.RandomBetween(limit / 2, limit));
        int[] to = nearest.SoftValues(site => site % 2 == fixedRail ? lead : -context.RandomBetween(limit / 2, limit));
        int negatedRail = context.OneIn(4) ? context.Random.Next(2) : -1;
        int[] Negated(int[] soft) => [.. soft.Select((value, site) => site % 2 == negatedRail ? -value : value)];
        return context.FindBoundary(Negated(from), Negated(to));
    }

    /// <summary>
    /// A decision boundary at which all of a run's columns correlate negatively. The bisection varies the strength of a
    /// partner on the other rail.
    /// </summary>
    private DecodedBlock[] NegativeRunBoundary(int rail, ColumnRange run)
    {
        int otherRail = IqRails.Other(rail);
        int[] antiCorrelated = AntiCorrelated(
            [.. run.Enumerate()],
            amplitude: Math.Max(1, limit >> context.Random.Next(4))
        );
        int partner = context.RandomItem([
            .. Mapping
                .Partners(run.First, rail)
                .Enumerate()
                .Where(column => Mapping.Partners(column, otherRail) == run),
        ]);
        return context.FindBoundary(
            Interleave(rail, antiCorrelated, ScaledColumn(partner, limit)),
            Interleave(rail, antiCorrelated, ScaledColumn(partner, 0))
        );
    }

    private DecodedBlock[] AllNegativeBlock()
    {
        int[] Rail(int rail)
        {
            int[] columns = [.. Mapping.ColumnsOn(rail)];
            if (context.OneIn(3))
                return ScaledColumn(context.RandomItem(columns), -limit);

            // Only a small set of columns can all correlate negatively at once, and finding such a block may take long.
            int roundsFactor = columns.Length <= 2 * context.Book.Chips ? LongSearchFactor : 1;
            return AntiCorrelated(columns, amplitude: Math.Max(1, limit >> context.Random.Next(3)), roundsFactor);
        }

        return [context.Decode(context.UnitGainBlock(Interleave(IqRails.I, Rail(IqRails.I), Rail(IqRails.Q))))];
    }

    /// <summary>
    /// A decision boundary at which a message's column enters a shortlist that holds large negative correlations.
    /// </summary>
    private DecodedBlock[] FullShortlistBoundary(int rail, int ahead, int? invalidColumn = null)
    {
        int otherRail = IqRails.Other(rail);

        // Low messages have few partners, so that no other column can take the win.
        Support own = Mapping.ToSupport(context.Random.Next(Mapping.Messages >> context.Random.Next(Mapping.Bits)));
        int column = own.ColumnOn(rail);
        IEnumerable<int> listed = rail == IqRails.I ? Mapping.ColumnsOn(rail) : Mapping.QPartners(own.A).Enumerate();
        int[] others = [.. listed.Where(other => other != column)];
        context.Random.Shuffle(others.AsSpan());
        IEnumerable<int> rivals = invalidColumn is int first ? others.Prepend(first).Distinct() : others;
        int[] competitors = AntiCorrelated([.. rivals.Take(Math.Max(1, ahead))], amplitude: Math.Max(1, limit / 2));
        int[] WithOwn(int amplitude) =>
            [.. competitors.Zip(ScaledColumn(column, amplitude), (x, y) => Math.Clamp(x + y, -limit, limit))];
        int[] partner = ScaledColumn(own.ColumnOn(otherRail), limit);
        int[] risen = Interleave(rail, WithOwn(context.RandomBetween(0, limit)), partner);
        return context.FindBoundary(risen, Interleave(rail, WithOwn(-limit / 4), partner));
    }

    private int[] ScaledColumn(int column, int amplitude) =>
        [.. Enumerable.Range(0, context.Book.Chips).Select(chip => amplitude * context.Book.Matrix[chip, column])];

    /// <summary>
    /// One rail's values, up to this amplitude, that correlate negatively with all these columns if possible. This is
    /// the perceptron algorithm: each round subtracts the column with the maximum correlation.
    /// </summary>
    private int[] AntiCorrelated(int[] columns, int amplitude, int roundsFactor = 1)
    {
        var sum = new int[context.Book.Chips];
        var correlations = new int[columns.Length];
        int worst = context.Random.Next(columns.Length);
        int rounds =
            columns.Length == 0 ? 0 : roundsFactor * context.RandomBetween(PerceptronRounds / 4, PerceptronRounds);
        for (int round = 0; round < rounds; round++)
        {
            for (int chip = 0; chip < sum.Length; chip++)
                sum[chip] -= context.Book.Matrix[chip, columns[worst]];
            for (int k = 0; k < columns.Length; k++)
                correlations[k] -= context.Book.Matrix.InnerProduct(columns[k], columns[worst]);
            worst = Array.IndexOf(correlations, correlations.Max());
        }

        long maxValue = Math.Max(1, sum.Max(Math.Abs));
        int Scaled(int value) =>
            Math.Sign(value) * (int)(((2L * amplitude * Math.Abs(value)) + maxValue) / (2 * maxValue));
        return Array.ConvertAll(sum, Scaled);
    }

    private int[] Interleave(int rail, int[] onRail, int[] onOther) =>
        [
            .. Enumerable
                .Range(0, context.SiteCount)
                .Select(site => site % 2 == rail ? onRail[site / 2] : onOther[site / 2]),
        ];
}
