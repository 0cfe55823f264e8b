using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The coherence method: minimises the paper's equation 7 over the whole matrix at once. Each round sets a target below
/// the best maximum |inner product| so far, and penalises every column pair for its excess over the target.
/// A round is several tries of <see cref="EntryTabu"/>. One starts from the best matrix so far, and the rest from
/// partial Hadamard matrices or results of <see cref="CyclicTabu"/>. The search stops early at Welch's bound.
/// </summary>
internal static class CoherenceSearch
{
    private const int MaxColumns = 1024;
    private const int TriesPerRound = 8;
    private const int RoundsPerEffort = 2;
    private const long WorkPerTry = 150_000_000;

    // A small matrix needs less work: a try gets at most this value times columns² times chips.
    private const long WorkPerPairChip = 4000;

    // The number of tries that always start from a Hadamard matrix, after the try from the best matrix so far.
    private const int HadamardTries = 2;

    public static Column[] Run(MatrixShape shape, int effort, SearchContext context)
    {
        int chips = shape.Chips;
        int count = shape.Columns;
        if (count > MaxColumns)
            throw new InputException($"coherence takes at most {MaxColumns} columns, not {count}. Use --method best");
        Scored? best = Score(shape, Baselines.Bernoulli(shape, new SeededRandom(context.Seed)));
        if (best is null)
        {
            throw new InputException(
                $"coherence needs different columns, and {chips} chips have fewer than {count}. "
                    + "Use more chips, or --method best"
            );
        }

        double[][] weights = PairCosts.WeightTable(count, (_, _) => 1);
        int bound = GramHistogram.InnerProductBound(chips, count);
        int rounds = RoundsPerEffort * effort;
        for (int round = 0; round < rounds && best.Gram.MaxAbsInnerProduct > bound; round++)
        {
            // The first round starts from a random matrix, so it aims directly at about the best that searches achieve.
            int largest = best.Gram.MaxAbsInnerProduct;
            int target = round == 0 ? Math.Min(largest - 2, bound + 2) : largest - 2;
            var costs = new PairCosts(ExcessCosts(chips, target), weights);

            string name = $"{context.Name}, round {round + 1} of {rounds}, largest |inner product| {largest}";
            Scored? found = RunRound(shape, best.Columns, costs, context.ForStage(round) with { Name = name });
            if (found is not null && Compare(found, best) < 0)
                best = found;
        }

        return best.Columns;
    }

    private static Scored? RunRound(MatrixShape shape, Column[] incumbent, PairCosts costs, SearchContext context)
    {
        int count = shape.Columns;
        long work = Math.Min(WorkPerTry, WorkPerPairChip * count * count * shape.Chips);
        long moves = (work / EntryTabu.WorkPerMove(shape.Chips, count)) + count;
        Scored? Attempt(int index, SeededRandom random)
        {
            Column[] start = StartingMatrix(index, incumbent, costs, work, random, context.Cancel);
            return Score(shape, EntryTabu.Run(costs, start, moves, random, context.Cancel));
        }

        return context.BestOf(TriesPerRound, Attempt, Compare, scored => $"{scored.Gram.MaxAbsInnerProduct}");
    }

    private static Column[] StartingMatrix(
        int index,
        Column[] incumbent,
        PairCosts costs,
        long work,
        SeededRandom random,
        CancellationToken cancel
    )
    {
        int chips = costs.Chips;
        int count = incumbent.Length;
        int[] cycles = CyclicTabu.BlockSizes(chips, count);
        if (index == 0)
            return incumbent;
        if (index > HadamardTries && cycles.Length > 0)
        {
            int cycle = cycles[random.Next(cycles.Length)];
            return CyclicTabu.Run(costs.ByDistance, count, cycle, work, random, cancel)[..count];
        }

        // Even-numbered tries may use a Hadamard matrix with up to two rows too few, and repeat rows.
        bool mayRepeatRows = index % 2 == 0 && count <= chips + 2;
        int order = Hadamard.SmallestOrder(Math.Max(count, mayRepeatRows ? chips - 2 : chips));
        return StartingMatrices.RandomPartialHadamard(chips, order, random)[..count];
    }

    /// <summary>
    /// The cost of each Hamming distance: the square of half the excess of |inner product| over the target.
    /// </summary>
    private static double[] ExcessCosts(int chips, int target)
    {
        var costs = new double[chips + 1];
        for (int distance = 0; distance <= chips; distance++)
        {
            int steps = Math.Max(0, Math.Abs(chips - (2 * distance)) - target) / 2;
            costs[distance] = (double)steps * steps;
        }

        return costs;
    }

    private static Scored? Score(MatrixShape shape, Column[] columns) =>
        shape.HasDistinctCodewords(columns) ? new Scored(columns, new GramHistogram(shape.Chips, columns)) : null;

    private static int Compare(Scored x, Scored y) => GramHistogram.ByCoherence.Compare(x.Gram, y.Gram);

    private sealed record Scored(Column[] Columns, GramHistogram Gram);
}
