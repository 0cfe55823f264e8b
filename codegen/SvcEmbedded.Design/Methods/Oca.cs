using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The paper's algorithm 2, optimised column augmentation. Starting from a column of all +1, it adds one column at a
/// time whose |inner product| with every earlier column is at most m. If the solver finds no such column, m rises.
/// Among the feasible columns, a barrier function prefers those whose inner products are far from ±m.
/// </summary>
internal static class Oca
{
    private const int MaxColumns = 512;

    // The barrier's factor 1/t scales all costs equally, so any t picks the same column. 100 suits integer costs.
    private const int BarrierScale = 100;

    // How many feasible columns the barrier chooses among, in a try that does not minimise it.
    private const int ShortlistLength = 2;

    /// <summary>
    /// How a try uses the barrier. Equation 13 has many ties, and its minimum packs the early columns so tightly that
    /// later columns find no room: at 20×24 it ends at m = 6, where a looser choice ends at 4. So restarts cycle
    /// through these strategies.
    /// </summary>
    private enum BarrierStrategy
    {
        /// <summary>The solver minimises the barrier.</summary>
        Minimum,

        /// <summary>The barrier chooses from a shortlist of the solver's feasible columns.</summary>
        Shortlist,

        /// <summary>
        /// As <see cref="BarrierStrategy.Shortlist"/>, but at the lowest m the solver gets no hint. Its unhinted
        /// columns are very regular.
        /// </summary>
        ShortlistUnhinted,
    }

    /// <summary>
    /// The default number of tries. Random tie-breaks decide the result, so shapes that solve quickly get more tries.
    /// </summary>
    public static int DefaultRestarts(MatrixShape shape) =>
        shape switch
        {
            { Chips: <= 20, Columns: <= 24 } => 48,
            { Chips: <= 64, Columns: <= 65 } => 12,
            { Columns: <= 128 } => 3,
            _ => 1,
        };

    public static void CheckShape(MatrixShape shape)
    {
        if (shape.Columns > MaxColumns)
        {
            throw new InputException(
                $"oca takes at most {MaxColumns} columns, not {shape.Columns}, "
                    + "since it solves an integer program for each. Use --method best"
            );
        }

        if (shape.Columns > Column.PossibleCount(shape.Chips))
        {
            throw new InputException(
                $"oca needs different columns, and {shape.Chips} chips have fewer than {shape.Columns}. "
                    + "Use more chips, or --method best"
            );
        }
    }

    public static DraftCodebook Run(
        MatrixShape shape,
        int effort,
        int restart,
        SeededRandom random,
        SearchContext context
    )
    {
        var strategy = (BarrierStrategy)(restart % Enum.GetValues<BarrierStrategy>().Length);
        var solver = new ColumnSolver(effort, context.Cancel);
        List<Column> columns = [default];
        List<(string, string)> rises = [];

        // An inner product has the parity of the chips, so m starts there and rises by 2.
        int m = shape.Chips % 2;
        while (columns.Count < shape.Columns)
        {
            context.Report($"try {restart + 1}, column {columns.Count + 1} of {shape.Columns}, m = {m}");
            var problem = new OcaColumnProblem(shape.Chips, columns, Barrier(shape.Chips, m));
            bool isHinted = strategy != BarrierStrategy.ShortlistUnhinted || m >= 2;
            (Column? Column, bool Proved) Feasible()
            {
                Column? hint = isHinted
                    ? problem.FindHint(strategy == BarrierStrategy.Minimum, random, context.Cancel)
                    : null;
                return solver.FindFeasible(problem, hint);
            }

            Column BestOfShortlist(Column found)
            {
                List<Column> shortlist = [found];
                while (shortlist.Count < ShortlistLength)
                    shortlist.Add(Feasible().Column ?? found);
                return shortlist.MinBy(problem.CostOf);
            }

            (Column? first, bool proved) = Feasible();
            if (first is Column feasible)
            {
                columns.Add(
                    strategy == BarrierStrategy.Minimum
                        ? solver.MinimiseBarrier(problem, feasible)
                        : BestOfShortlist(feasible)
                );
            }
            else if (m < shape.Chips)
            {
                m += 2;
                string reason = proved ? "proved infeasible" : "budget ran out";
                rises.Add(($"m rose to {m}", $"at column {columns.Count + 1}, {reason}"));
            }
        }

        return new DraftCodebook([.. columns])
            .WithOrigin("effort", effort)
            .WithOrigin(
                "barrier",
                strategy == BarrierStrategy.Minimum ? "minimised" : $"chose among {ShortlistLength} feasible columns"
            )
            .WithOrigin(rises);
    }

    /// <summary>
    /// The barrier of equations 12 and 13 for one earlier column, indexed by Hamming distance and relative to its
    /// minimum. An entry is null where equation 10 forbids the inner product. Distance 0 is forbidden too, because a
    /// repeated column could give two messages the same codeword.
    /// </summary>
    public static long?[] Barrier(int chips, int m)
    {
        static double U(int x) => x == 0 ? 0 : -Math.Log(-x);
        double Cost(int product) => U(product - m) + U(-product - m);

        var barrier = new long?[chips + 1];
        for (int distance = 1; distance <= chips; distance++)
        {
            int product = chips - (2 * distance);
            if (Math.Abs(product) <= m)
                barrier[distance] = (long)Math.Round(BarrierScale * (Cost(product) - Cost(chips % 2)));
        }

        return barrier;
    }
}
