using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The error-rate method under colex, for a known channel. Nearly all of the union bound comes from codewords that
/// share a column. That part is a sum over column pairs of their pairwise error probability times their number of
/// common partners. A try builds a structured matrix, then lowers the sum by alternating whole-column moves with
/// <see cref="EntryTabu"/>.
/// There are three rounds of tries, each at the SNR that the best matrix so far requires: a short warm-up round to
/// estimate that SNR, the main round, and a final round that only refines the best matrix.
/// </summary>
internal sealed class ColexSearch(Mapping mapping, int chips, Channel channel, SearchContext context)
{
    private const long WorkPerTry = 40_000_000;

    // A small matrix needs less work: a try gets at most this value times columns² times chips.
    private const long WorkPerPairChip = 2000;

    private const int WarmUpTries = 4;
    private const int TriesPerEffort = 12;
    private const int RefiningTriesPerEffort = 2;
    private const int PassesPerTry = 3;

    // The annealer divides by the ratio and by 1 − ratio, so neither may be near zero.
    private const double MinRatio = 0.05;
    private const double MaxRatio = 0.98;

    // Costs are scaled so that a matrix that just meets the reference block error rate costs this much.
    private const double CostScale = 1 << 26;

    private readonly int count = mapping.Columns;
    private readonly double[][] weights = CommonPartners(mapping);

    public Column[] Run(int effort)
    {
        var random = new SeededRandom(context.Seed);
        Column[] best = Baselines.Bernoulli(new MatrixShape(mapping, chips, count), random);

        long work = Math.Min(WorkPerTry, WorkPerPairChip * count * count * chips);
        best = RunRound(stage: 1, best, WarmUpTries, work / 4, StartingMatrix);
        Column[] leader = RunRound(stage: 2, best, TriesPerEffort * effort, work, StartingMatrix);
        return RunRound(stage: 3, leader, RefiningTriesPerEffort * effort, 2 * work, (_, _, _, _) => leader);
    }

    /// <summary>For each two columns, the number of partner columns that they have in common, on both rails.</summary>
    private static double[][] CommonPartners(Mapping mapping)
    {
        int[] onI = [.. Enumerable.Range(0, mapping.Columns).Select(b => mapping.IPartners(b).Count)];
        int[] onQ = [.. Enumerable.Range(0, mapping.Columns).Select(a => mapping.QPartners(a).Count)];
        return PairCosts.WeightTable(mapping.Columns, (a, b) => Math.Min(onI[a], onI[b]) + Math.Min(onQ[a], onQ[b]));
    }

    private Column[] RunRound(
        int stage,
        Column[] incumbent,
        int tries,
        long work,
        Func<int, PairCosts, long, SeededRandom, Column[]> start
    )
    {
        PairCosts costs = CostsAt(SnrDb(incumbent));
        Scored best = context
            .ForStage(stage)
            .BestOf(
                tries,
                (index, random) => Score(costs, Refine(costs, start(index, costs, work, random), work, random)),
                (x, y) => x.Cost.CompareTo(y.Cost),
                scored => $"cost {scored.Cost / CostScale:0.0000} in round {stage} of 3"
            )!;
        bool improves = best.Cost < costs.Total(incumbent) && double.IsFinite(SnrDb(best.Columns));
        return improves ? best.Columns : incumbent;
    }

    private static Scored Score(PairCosts costs, Column[] columns) => new(columns, costs.Total(columns));

    /// <summary>
    /// Builds a try's starting matrix. Of every four tries, one starts from a linear code, one from circulant blocks if
    /// they fit, and the rest from Hadamard matrices.
    /// </summary>
    private Column[] StartingMatrix(int index, PairCosts costs, long work, SeededRandom random)
    {
        // A much better structure may exist with up to three columns fewer. The columns left out matter least.
        int structuredColumns = Math.Max(3, count - Math.Max(0, random.Next(6) - 2));
        int[] cycles = CyclicTabu.BlockSizes(chips, structuredColumns);
        return (index % 4) switch
        {
            1 => StartingMatrices.Linear(chips, count, CostRatio(costs), random, context.Cancel),
            3 when cycles.Length > 0 => StartingMatrices.FitToCount(
                CyclicTabu.Run(
                    costs.ByDistance,
                    structuredColumns,
                    cycles[random.Next(cycles.Length)],
                    work,
                    random,
                    context.Cancel
                ),
                chips,
                count,
                random
            ),
            _ => StartingMatrices.Biorthogonal(chips, count, random),
        };
    }

    /// <summary>
    /// The factor by which one more chip of distance scales a pair's cost. It is taken at about the distance that all
    /// pairs would need for the matrix to meet the reference block error rate.
    /// </summary>
    private double CostRatio(PairCosts costs)
    {
        int requiredDistance = Array.FindIndex(costs.ByDistance, cost => cost * count * count * count < 3 * CostScale);
        int distance = Math.Clamp(requiredDistance, 1, chips);
        return Math.Clamp(costs.ByDistance[distance] / costs.ByDistance[distance - 1], MinRatio, MaxRatio);
    }

    private Column[] Refine(PairCosts costs, Column[] columns, long work, SeededRandom random)
    {
        long passWork = work / PassesPerTry;
        long moves = (passWork / EntryTabu.WorkPerMove(chips, count)) + (2 * count);
        for (int pass = 0; pass < PassesPerTry; pass++)
        {
            columns = RearrangeColumns(costs, columns, passWork / 2, random);
            columns = EntryTabu.Run(costs, columns, moves, random, context.Cancel);
        }

        return RearrangeColumns(costs, columns, passWork / 2, random);
    }

    /// <summary>
    /// Greedy whole-column moves, which single flips would not find: swap two columns, or replace a column with the
    /// negative of a column.
    /// </summary>
    private Column[] RearrangeColumns(PairCosts costs, Column[] start, long work, SeededRandom random)
    {
        Column[] columns = [.. start];
        Column allMinus = Column.FromSigns(chips, _ => -1);
        for (long step = Math.Min(work / (8 * count), 8L * count * count); step > 0; step--)
        {
            int a = random.Next(count);
            int b = random.Next(count);
            Column oldA = columns[a];
            Column oldB = columns[b];
            bool negates = a == b || step % 4 == 0;
            Column newA = negates ? oldB ^ allMinus : oldB;
            Column newB = negates ? oldB : oldA;
            double change = costs.CostAt(a, newA, columns) - costs.CostAt(a, oldA, columns);
            columns[a] = newA;
            if (newB == oldA && a != b)
                change += costs.CostAt(b, newB, columns) - costs.CostAt(b, oldB, columns);
            if (change > 0)
                columns[a] = oldA;
            else if (a != b)
                columns[b] = newB;
        }

        return columns;
    }

    private PairCosts CostsAt(double snrDb)
    {
        var pairwise = new PairwiseError(channel, chips, PortableMath.Round(snrDb));
        double scale = CostScale * 2 / mapping.Messages / UnionBound.ReferenceBler(channel);
        double Cost(int distance) => Math.Round(PortableMath.Round(scale * pairwise.Of(distance, 0)));
        return new PairCosts([.. Enumerable.Range(0, chips + 1).Select(Cost)], weights);
    }

    /// <summary>The SNR in dB that a matrix requires, counting only the codeword pairs that share a column.</summary>
    private double SnrDb(Column[] columns)
    {
        var neighbours = new double[chips + 1];
        for (int b = 1; b < count; b++)
        {
            for (int a = 0; a < b; a++)
                neighbours[columns[a].Distance(columns[b])] += 2 * weights[a][b] / mapping.Messages;
        }

        var bound = new UnionBound(channel, chips, neighbours.Select((mean, distance) => (distance, 0, mean)));
        return bound.ReferenceSnrDb();
    }

    private sealed record Scored(Column[] Columns, double Cost);
}
