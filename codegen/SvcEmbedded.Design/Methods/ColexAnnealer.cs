using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The error-rate method under colex, for an unknown phase. A phase rotation can negate any column or move it to the
/// other rail, so low coherence matters most. The search starts from the coherence method's matrix, and anneals it on
/// the exact union bound for as many moves as the effort allows.
/// </summary>
internal sealed class ColexAnnealer : IAnnealer<Column[]>
{
    // Work counts the message pairs that a move visits, plus the histogram bins that it sorts them into.
    private const long WorkPerEffort = 200_000_000;
    private const int WorkPerCell = 10;
    private const int MaxMovesPerEffort = 3000;

    private readonly int chips;
    private readonly Support[] supports;
    private readonly BlindPairwiseError pairwise;
    private Column[] columns;
    private double energy;

    private ColexAnnealer(MatrixShape shape, Column[] start, double snrDb)
    {
        chips = shape.Chips;
        supports = [.. Enumerable.Range(0, shape.Mapping.Messages).Select(shape.Mapping.ToSupport)];
        pairwise = new BlindPairwiseError(chips, snrDb);
        columns = start;
        energy = EnergyOf(start);
    }

    public static Column[] Run(MatrixShape shape, int effort, SearchContext context)
    {
        (Mapping mapping, int chips, _) = shape;
        if (Column.PossibleCount(chips - 1) < mapping.Columns)
            throw TooFewChips(shape);
        Column[] start = CoherenceSearch.Run(shape with { Columns = mapping.Columns }, (effort + 1) / 2, context);
        if (PhaseAmbiguity.FindTwins(mapping, chips, start).Any())
            throw TooFewChips(shape);

        long workPerMove = ((long)mapping.Messages * mapping.Messages / 2) + (WorkPerCell * 4L * chips * chips);
        int moves = (int)Math.Min(effort * WorkPerEffort / workPerMove, effort * MaxMovesPerEffort);
        if (moves < mapping.Columns)
            return start;

        double SnrDb(Column[] matrix) =>
            PortableMath.Round(
                UnionBound.Of(mapping, chips, matrix, Channel.UnknownPhase, context.Cancel).ReferenceSnrDb()
            );

        var annealer = new ColexAnnealer(shape, start, SnrDb(start));
        var random = new SeededRandom(context.ForStage(1).Seed);
        Column[] annealed = Annealing.Run(annealer, chips, moves, random, context.Cancel);
        return SnrDb(annealed) < SnrDb(start) ? annealed : start;
    }

    public Column[] Snapshot() => columns;

    public double Energy() => energy;

    public void Step(float temperature, SeededRandom random)
    {
        Column[] next = ProposeMove(random);
        double nextEnergy = EnergyOf(next);
        if (!Annealing.Accepts(nextEnergy - energy, temperature, random))
            return;
        columns = next;
        energy = nextEnergy;
    }

    private static InputException TooFewChips(MatrixShape shape) =>
        new(
            $"{shape.Chips} chips cannot carry {shape.Mapping.Bits} bits under colex and an unknown phase: "
                + $"none of its {shape.Mapping.Columns} columns may be another's opposite. "
                + "Use more chips, or --mapping grouped"
        );

    /// <summary>
    /// A copy of the matrix after one random move: negate an entry, negate a column, or swap two columns.
    /// </summary>
    private Column[] ProposeMove(SeededRandom random)
    {
        Column[] next = [.. columns];
        int a = random.Next(next.Length);
        int b = random.Next(next.Length);
        int kind = random.Next(3);
        if (kind == 0)
            next[a] = next[a].Flip(random.Next(chips));
        else if (kind == 1)
            next[a] ^= Column.FromSigns(chips, _ => -1);
        else
            (next[a], next[b]) = (next[b], next[a]);
        return next;
    }

    private double EnergyOf(Column[] matrix) =>
        Overlap
            .Spectrum(chips, matrix, supports, CancellationToken.None)
            .Sum(term => term.Neighbours * Annealing.Cost(pairwise.Of(term.Overlap)));
}
