using System.Runtime.CompilerServices;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The optimisation problem of one OCA step: find a column at an allowed Hamming distance from every earlier column,
/// with the minimum barrier cost.
/// </summary>
/// <param name="Chips">The column's length.</param>
/// <param name="EarlierColumns">The columns so far.</param>
/// <param name="Barrier">The cost of each distance, or null for a forbidden distance.</param>
internal sealed record OcaColumnProblem(int Chips, IReadOnlyList<Column> EarlierColumns, long?[] Barrier)
{
    private const long HintWork = 20_000_000;

    public int MinDistance { get; } = Array.FindIndex(Barrier, cost => cost is not null);

    public int MaxDistance { get; } = Array.FindLastIndex(Barrier, cost => cost is not null);

    /// <summary>A column's total barrier cost, or null if the column is infeasible.</summary>
    public long? CostOf(Column column) =>
        EarlierColumns.Aggregate((long?)0, (sum, other) => sum + Barrier[column.Distance(other)]);

    /// <summary>
    /// Finds a hint for the solver by tabu search, which reaches feasible columns far sooner than branching does.
    /// Returns the first feasible column seen, or the cheapest if <paramref name="cheapest"/> is set. If no column seen
    /// is feasible, returns the column nearest to feasible.
    /// The search starts from a random column. Each move makes the cheapest flip of a chip that was not flipped
    /// recently. A forbidden distance costs more the farther it is from the allowed range, which leads the search
    /// toward that range.
    /// </summary>
    public Column FindHint(bool cheapest, SeededRandom random, CancellationToken cancel)
    {
        long penalty = 2 * (Barrier.Max()!.Value + 1);
        long[] costs = HintCosts(cheapest, penalty);
        Column[] earlier = [.. EarlierColumns];
        var tabuUntil = new long[Chips];
        Column column = Column.Random(Chips, random);
        (Column Column, (bool Infeasible, long Cost) Rank) best = (column, (true, long.MaxValue));
        long moves = Math.Min(HintWork / (Chips * earlier.Length), 4L << Math.Min(Chips / 2, 30));
        (bool Infeasible, long Cost) unbeatable = (false, 0);
        for (long move = 0; move < moves && best.Rank != unbeatable; move++)
        {
            cancel.ThrowIfCancellationRequested();
            (int Chip, long Cost) next = (0, long.MaxValue);
            int first = random.Next(Chips);
            for (int step = 0; step < Chips; step++)
            {
                int chip = (first + step) % Chips;
                (bool Infeasible, long Cost) rank = Rank(column.Flip(chip), earlier, costs, penalty);
                if (rank.CompareTo(best.Rank) < 0)
                    best = (column.Flip(chip), rank);
                if (rank.Cost < next.Cost && tabuUntil[chip] <= move)
                    next = (chip, rank.Cost);
            }

            column = column.Flip(next.Chip);
            tabuUntil[next.Chip] = move + 2 + random.Next((Chips / 4) + 1);
        }

        return best.Column;
    }

    private long[] HintCosts(bool cheapest, long penalty)
    {
        var costs = new long[Barrier.Length];
        for (int distance = 0; distance < costs.Length; distance++)
        {
            if (Barrier[distance] is not long cost)
                costs[distance] = penalty * Math.Max(MinDistance - distance, distance - MaxDistance);
            else if (cheapest)
                costs[distance] = cost;
        }

        return costs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (bool Infeasible, long Cost) Rank(Column column, Column[] earlier, long[] costs, long penalty)
    {
        // Only a forbidden distance costs `penalty` or more, and such a cost sets the sign bit of `margins`.
        long sum = 0;
        long margins = 0;
        foreach (Column other in earlier)
        {
            long cost = costs[column.Distance(other)];
            sum += cost;
            margins |= penalty - 1 - cost;
        }

        return (margins < 0, sum);
    }
}
