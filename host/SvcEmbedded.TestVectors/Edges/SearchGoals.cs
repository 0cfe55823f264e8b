using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>Target faults in the ml or mmp search that affect all columns alike.</summary>
internal sealed class SearchGoals(Workbench bench)
{
    private const int MostLowBitsLost = 3;
    private const int WidthsTried = 3;
    private const int MostGroupsTried = 16;
    private const int RoundsToTurnNegative = 64;
    private const int LongerSearch = 16;

    // The largest sums occur only between near codewords, so the nearest of this many message pairs is used.
    private const int ContestsCompared = 4;

    private readonly int limit = bench.PlainLimit;

    private Mapping Mapping => bench.Mapping;

    /// <summary>
    /// Word-length faults in the correlations (on one rail or both) and in the metric: too few bits, or lost low bits.
    /// </summary>
    public IEnumerable<Goal> NarrowNumbers()
    {
        int largestSum = bench.Book.Chips * limit;
        foreach (Func<int, int> loss in Losses(largestSum))
        {
            foreach (int? rail in (int?[])[null, Rails.I, Rails.Q])
                yield return SumGoal((_, on, right) => on == (rail ?? on) ? loss(right) : right, Strong);
        }

        foreach (Func<int, int> loss in Losses(2 * largestSum))
        {
            var narrowMetric = new SearchMistake { Metric = loss };
            yield return AsGoal(narrowMetric, Strong);

            // A search that takes each group's best first compares metrics only across groups.
            yield return new Goal(trial => ChangesGroup(narrowMetric, trial), Strong);
        }

        // Negative saturation matters to mmp, which ranks by magnitude.
        int least = -(1 << int.Log2(largestSum)) / 2;
        foreach (int rail in Rails.Both)
            yield return SumGoal((_, on, right) => on == rail ? Math.Max(right, least) : right, Strong);
    }

    /// <summary>
    /// Faults in which a running maximum starts at 0, which acts as if its first value were never below 0.
    /// </summary>
    public IEnumerable<Goal> MaximumStartsAtZero()
    {
        foreach (int rail in Rails.Both)
        {
            int otherRail = Rails.Other(rail);
            ColumnRun[] runs =
            [
                .. Mapping.ColumnsOn(otherRail).Select(partner => Mapping.Partners(partner, otherRail)),
            ];
            yield return StartsAtZero(rail, runs);

            ColumnRun[][] byFirst = [.. runs.GroupBy(run => run.First).Select(same => same.ToArray())];
            bench.Random.Shuffle(byFirst.AsSpan());
            foreach (ColumnRun[] group in byFirst.Take(MostGroupsTried))
                yield return StartsAtZero(rail, group);
        }

        yield return AsGoal(new() { Metric = metric => Math.Max(metric, 0) }, AllNegative);
    }

    /// <summary>
    /// Tie-break faults. A comparator tree has a level per message bit, and each level must let the lower message win.
    /// </summary>
    public IEnumerable<Goal> TiesAtEachBit()
    {
        foreach (int bit in Enumerable.Range(0, Mapping.Bits))
        {
            Trial[] Tie()
            {
                int lower = bench.Random.Next(Mapping.Messages) & ~(1 << bit);
                var contest = new Contest(bench, Mapping.ToSupport(lower), Mapping.ToSupport(lower | (1 << bit)));
                return [contest.Balanced(_ => 0)];
            }

            yield return new Goal(trial => TiesWith(trial.Standings, trial.Message | (1 << bit)), Tie);
        }
    }

    public IEnumerable<Goal> Shortlists()
    {
        var right = new Shortlisting(bench.Profile.MmpBreadth);
        Shortlisting[] wrong = bench.Kind switch
        {
            DecoderType.Ml or DecoderType.Blind => [],
            DecoderType.Mmp =>
            [
                right with
                {
                    Breadth = right.Breadth + 1,
                },
                right with
                {
                    LaterWinsTie = true,
                },
                right with
                {
                    KeepsSign = true,
                },
                .. Enumerable.Range(0, right.Breadth).Select(place => right with { LostPlace = place }),
            ],
        };
        foreach (Shortlisting list in wrong)
        {
            int ahead = list.LostPlace >= 0 ? list.LostPlace : right.Breadth;
            yield return AsGoal(new() { Parents = list }, () => Crowded(Rails.I, ahead));
            yield return AsGoal(new() { Children = list }, () => Crowded(Rails.Q, ahead));
        }
    }

    /// <summary>
    /// Faults in which mmp ranks one of the first or last columns although it leads to no message. They are possible
    /// only where every column is correlated on both rails.
    /// </summary>
    public IEnumerable<Goal> Intruders()
    {
        if (bench.Kind != DecoderType.Mmp || !Mapping.Rule.CorrelatesBothRails)
            yield break;
        int breadth = bench.Profile.MmpBreadth;
        int[] ends = [0, Mapping.Columns - 2, Mapping.Columns - 1, bench.Book.Columns - 1];
        foreach (int column in ends.Distinct())
        {
            var list = new Shortlisting(breadth, Intruder: column);
            if (column >= Mapping.Columns || !Mapping.DrivesI(column))
                yield return AsGoal(new() { Parents = list }, () => Crowded(Rails.I, breadth, column));
            yield return AsGoal(new() { Children = list }, () => Crowded(Rails.Q, breadth, column));
        }
    }

    /// <summary>
    /// The largest few widths, in bits without the sign, that cannot hold this value. A block that exposes one width
    /// also exposes any narrower width.
    /// </summary>
    public static IEnumerable<int> NarrowWidths(long largest)
    {
        int topBit = (int)long.Log2(largest);
        for (int bits = topBit; bits > Math.Max(0, topBit - WidthsTried); bits--)
            yield return bits;
    }

    /// <summary>Functions that saturate a value, wrap it or drop its low bits, for values up to this maximum.</summary>
    public static IEnumerable<Func<int, int>> Losses(int largest)
    {
        foreach (int bits in NarrowWidths(largest))
        {
            int unusedBits = 31 - bits;
            int most = (1 << bits) - 1;
            yield return value => Math.Min(value, most);
            yield return value => (value << unusedBits) >> unusedBits;
        }

        foreach (int bits in Enumerable.Range(1, MostLowBitsLost))
            yield return value => value & (-1 << bits);
    }

    private static Goal AsGoal(SearchMistake mistake, Func<IEnumerable<Trial>> attempt) =>
        new(trial => mistake.MessageOf(trial.Standings) != trial.Message, attempt);

    /// <summary>A fault in the correlations, given as (column, rail, correct sum) → faulty sum.</summary>
    private Goal SumGoal(Func<int, int, int, int> wrong, Func<IEnumerable<Trial>> attempt)
    {
        return new Goal(ChangesMessage, attempt);

        bool ChangesMessage(Trial trial)
        {
            int[] sums = [.. trial.Standings.Correlation];
            for (int index = 0; index < sums.Length; index++)
                sums[index] = wrong(bench.Elements[index].Column, bench.Elements[index].Rail, sums[index]);
            return bench.Searcher.Decide(trial.Standings.Soft, sums).Message != trial.Message;
        }
    }

    private Goal StartsAtZero(int rail, ColumnRun[] runs)
    {
        HashSet<int> firsts = [.. runs.Select(run => run.First)];
        ColumnRun[] byLength = [.. runs.OrderBy(run => run.Count)];

        ColumnRun AnyRun()
        {
            // A short run is the easiest to make all negative.
            int longest = Math.Max(
                byLength[0].Count,
                byLength[^1].Count >> bench.Random.Next(int.Log2(Mapping.Columns) + 1)
            );
            return bench.AnyOf([.. byLength.Where(run => run.Count <= longest)]);
        }

        return SumGoal(
            (column, on, right) => on == rail && right < 0 && firsts.Contains(column) ? 0 : right,
            () => Negative(rail, AnyRun())
        );
    }

    private bool TiesWith(Standings standings, int message)
    {
        (int a, int b) = Mapping.ToSupport(message);
        int metric = standings.ValueOf(a, Rails.I) + standings.ValueOf(b, Rails.Q);
        return message != standings.Decision.Message && metric == standings.Decision.Metric;
    }

    private bool ChangesGroup(SearchMistake mistake, Trial trial)
    {
        Support wrong = Mapping.ToSupport(mistake.MessageOf(trial.Standings));
        return Mapping.IPartners(wrong.B) != Mapping.IPartners(trial.Standings.Winner.B);
    }

    /// <summary>A decision boundary with correlations of either sign that are as large as a boundary allows.</summary>
    private Trial[] Strong()
    {
        bool sharesAColumn = bench.OneIn(2);
        int rail = bench.Random.Next(2);
        Contest Draw() =>
            sharesAColumn
                ? Contest.Near(bench, bench.AnySupport(), rail)
                : Contest.Apart(bench, bench.AnySupport(), rail);
        int Distance(Contest contest) => Enumerable.Range(0, bench.Sites).Count(contest.DiffersAt);
        Contest nearest = Enumerable.Range(0, ContestsCompared).Select(_ => Draw()).MinBy(Distance)!;

        // The own message may keep its lead on one rail, if the rival can make up for it on the other rail.
        int heldRail = !sharesAColumn && bench.OneIn(2) ? rail : -1;
        int lead = bench.Between(limit / 4, limit);
        int[] from = nearest.Leaning(site => site % 2 == heldRail ? lead : bench.Between(limit / 2, limit));
        int[] to = nearest.Leaning(site => site % 2 == heldRail ? lead : -bench.Between(limit / 2, limit));
        int negatedRail = bench.OneIn(4) ? bench.Random.Next(2) : -1;
        int[] Negated(int[] soft) => [.. soft.Select((value, site) => site % 2 == negatedRail ? -value : value)];
        return bench.Edge(Negated(from), Negated(to));
    }

    /// <summary>
    /// A decision boundary at which all of a run's columns correlate negatively. The bisection varies the strength of a
    /// partner on the other rail.
    /// </summary>
    private Trial[] Negative(int rail, ColumnRun run)
    {
        int otherRail = Rails.Other(rail);
        int[] against = Against([.. run.Each()], size: Math.Max(1, limit >> bench.Random.Next(4)));
        int partner = bench.AnyOf([
            .. Mapping.Partners(run.First, rail).Each().Where(column => Mapping.Partners(column, otherRail) == run),
        ]);
        return bench.Edge(Joined(rail, against, Along(partner, limit)), Joined(rail, against, Along(partner, 0)));
    }

    private Trial[] AllNegative()
    {
        int[] Rail(int rail)
        {
            int[] columns = [.. Mapping.ColumnsOn(rail)];
            if (bench.OneIn(3))
                return Along(bench.AnyOf(columns), -limit);

            // Only a small set of columns can all correlate negatively at once, and finding such a block may take long.
            int patience = columns.Length <= 2 * bench.Book.Chips ? LongerSearch : 1;
            return Against(columns, size: Math.Max(1, limit >> bench.Random.Next(3)), patience);
        }

        return [bench.Run(bench.Plain(Joined(Rails.I, Rail(Rails.I), Rail(Rails.Q))))];
    }

    /// <summary>
    /// A decision boundary at which a message's column enters a shortlist that holds large negative correlations.
    /// </summary>
    private Trial[] Crowded(int rail, int ahead, int? intruder = null)
    {
        int otherRail = Rails.Other(rail);

        // Low messages have few partners, so that no other column can take the win.
        Support own = Mapping.ToSupport(bench.Random.Next(Mapping.Messages >> bench.Random.Next(Mapping.Bits)));
        int column = own.ColumnOn(rail);
        IEnumerable<int> listed = rail == Rails.I ? Mapping.ColumnsOn(rail) : Mapping.QPartners(own.A).Each();
        int[] others = [.. listed.Where(other => other != column)];
        bench.Random.Shuffle(others.AsSpan());
        IEnumerable<int> rivals = intruder is int first ? others.Prepend(first).Distinct() : others;
        int[] crowd = Against([.. rivals.Take(Math.Max(1, ahead))], size: Math.Max(1, limit / 2));
        int[] WithOwn(int size) => [.. crowd.Zip(Along(column, size), (x, y) => Math.Clamp(x + y, -limit, limit))];
        int[] partner = Along(own.ColumnOn(otherRail), limit);
        int[] risen = Joined(rail, WithOwn(bench.Between(0, limit)), partner);
        return bench.Edge(risen, Joined(rail, WithOwn(-limit / 4), partner));
    }

    private int[] Along(int column, int size) =>
        [.. Enumerable.Range(0, bench.Book.Chips).Select(chip => size * bench.Book.Matrix[chip, column])];

    /// <summary>
    /// One rail's values, up to this amplitude, that correlate negatively with all these columns if possible. This is
    /// the perceptron algorithm: each round subtracts the column with the maximum correlation.
    /// </summary>
    private int[] Against(int[] columns, int size, int patience = 1)
    {
        var sum = new int[bench.Book.Chips];
        var correlations = new int[columns.Length];
        int worst = bench.Random.Next(columns.Length);
        int rounds = columns.Length == 0 ? 0 : patience * bench.Between(RoundsToTurnNegative / 4, RoundsToTurnNegative);
        for (int round = 0; round < rounds; round++)
        {
            for (int chip = 0; chip < sum.Length; chip++)
                sum[chip] -= bench.Book.Matrix[chip, columns[worst]];
            for (int k = 0; k < columns.Length; k++)
                correlations[k] -= bench.Book.Matrix.InnerProduct(columns[k], columns[worst]);
            worst = Array.IndexOf(correlations, correlations.Max());
        }

        long largest = Math.Max(1, sum.Max(Math.Abs));
        int Scaled(int value) => Math.Sign(value) * (int)(((2L * size * Math.Abs(value)) + largest) / (2 * largest));
        return Array.ConvertAll(sum, Scaled);
    }

    private int[] Joined(int rail, int[] onRail, int[] onOther) =>
        [.. Enumerable.Range(0, bench.Sites).Select(site => site % 2 == rail ? onRail[site / 2] : onOther[site / 2])];
}
