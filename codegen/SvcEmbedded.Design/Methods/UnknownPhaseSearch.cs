using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// The error-rate method under the grouped mapping, for an unknown phase. If codewords share columns, a try anneals a
/// binary linear code and then its scrambling. Otherwise a try anneals a code that is linear over Z4. A few quick tries
/// first estimate the SNR that good codes require, and the code with the best union bound wins. The first code has a
/// pilot chip and so works blind, and only a code that also works blind can replace it.
/// </summary>
internal sealed class UnknownPhaseSearch(Mapping layout, int chips, SearchContext context)
{
    // Work counts the codewords visited to redraw a check, or the codeword pairs visited to score a scrambling.
    private const long CheckWorkPerEffort = 150_000_000;
    private const long PairWorkPerEffort = 400_000_000;
    private const int OverheadPerCheck = 50;
    private const int OverheadPerMessage = 100;

    // A small code needs far fewer steps than a large code, so the steps are capped.
    private const int MaxSweepsPerEffort = 4000;
    private const int MaxMovesPerEffort = 12_000;

    private const int MinSweeps = 20;
    private const int MinMoves = 8;
    private const int QuickRounds = 2;
    private const int QuickSweeps = 2;

    public Column[] Run(int effort)
    {
        CheckRate();
        var random = new SeededRandom(context.ForStage(1).Seed);
        Scored quick = Attempt(index: 0, plan: null, random);
        for (int round = 0; round < QuickRounds; round++)
            quick = Better(quick, Attempt(index: 0, new AnnealingPlan(quick.SnrDb, QuickSweeps, Moves: 0), random));

        // Effort pays for both more tries and slower cooling.
        long workPerSweep = 2L * chips * (layout.Messages + OverheadPerCheck);
        long workPerMove = layout.Messages * ((layout.Messages / 2L) + OverheadPerMessage);
        int sweeps = (int)Math.Min(effort * CheckWorkPerEffort / workPerSweep, effort * MaxSweepsPerEffort);
        int moves = (int)Math.Min(effort * PairWorkPerEffort / workPerMove, effort * MaxMovesPerEffort);
        int tries = Math.Clamp(sweeps / (2 * MinSweeps), 1, 8 * (int)Math.Ceiling(Math.Sqrt(effort)));
        var main = new AnnealingPlan(quick.SnrDb, Math.Max(sweeps / tries, MinSweeps), moves / tries);
        Scored best = context.BestOf(
            tries,
            (index, stream) => Attempt(index, main, stream),
            (x, y) => x.SnrDb.CompareTo(y.SnrDb),
            scored => $"{scored.SnrDb:0.000} dB"
        )!;

        // If there were too few scrambling moves to divide among the tries, the winner gets all of them.
        if (best.CodeToRescramble is ScrambledCode winner && CanAnnealScrambling(moves))
            best = Better(best, AnnealScrambling(winner, main with { Moves = moves }, random));
        return Better(quick, best).Columns;
    }

    private static Scored Better(Scored incumbent, Scored challenger) =>
        challenger.SnrDb < incumbent.SnrDb ? challenger : incumbent;

    private void CheckRate()
    {
        const int PhaseBits = 2;
        if (layout.Bits + PhaseBits > 2 * chips)
        {
            throw new InputException(
                $"{chips} chips cannot carry {layout.Bits} bits under an unknown phase: a QPSK chip holds 2 bits "
                    + $"and the phase takes {PhaseBits}, so use at least {(layout.Bits + PhaseBits + 1) / 2} chips"
            );
        }
    }

    /// <summary>Draws a random code, and anneals it if there is a plan.</summary>
    private Scored Attempt(int index, AnnealingPlan? plan, SeededRandom random)
    {
        bool sharesColumns = layout.IBits + layout.QBits > 0;
        return sharesColumns ? AttemptBinary(plan, random) : AttemptQuaternary(index, plan, random);
    }

    private Scored AttemptBinary(AnnealingPlan? plan, SeededRandom random)
    {
        // The last chip's checks are zero, which makes it a pilot.
        int[][] checks = LinearCode.Random(layout, chips - 1, random).Checks;
        var code = new LinearCode(layout, Array.ConvertAll(checks, rail => rail.Append(0).ToArray()));
        if (plan is not null)
            code = Anneal(new BinaryAnnealer(code, plan.SnrDb), plan.Sweeps, random);

        var scrambled = new ScrambledCode(code, Column.Random(chips, random));
        if (plan is not null && CanAnnealScrambling(plan.Moves))
            return AnnealScrambling(scrambled, plan, random);
        return Score(scrambled.ToColumns(), code.Bound(Channel.UnknownPhase)) with { CodeToRescramble = scrambled };
    }

    private bool CanAnnealScrambling(int moves) => moves >= MinMoves && chips <= ScramblingAnnealer.MaxChips;

    /// <summary>Anneals the scrambling, and scores the result by its exact bound.</summary>
    private Scored AnnealScrambling(ScrambledCode scrambled, AnnealingPlan plan, SeededRandom random)
    {
        var costs = new InnerProductCosts(chips, plan.SnrDb);
        Column[] columns = Anneal(new ScramblingAnnealer(scrambled, costs), plan.Moves, random).ToColumns();
        return Score(columns, UnionBound.Of(layout, chips, columns, Channel.UnknownPhase, context.Cancel));
    }

    /// <summary>
    /// One try with a Z4 code. The maximum number of digits nearly always wins, but every fourth try uses one digit
    /// fewer.
    /// </summary>
    private Scored AttemptQuaternary(int index, AnnealingPlan? plan, SeededRandom random)
    {
        int digits = layout.Bits / 2;
        bool fewerFit = digits > 0 && QuaternaryCode.MinChips(layout.Bits, digits - 1) <= chips;
        if (fewerFit && index % 4 == 3)
            digits--;
        QuaternaryCode code = QuaternaryCode.Random(layout.Bits, digits, chips, random);
        if (plan is not null)
            code = Anneal(new QuaternaryAnnealer(code, new InnerProductCosts(chips, plan.SnrDb)), plan.Sweeps, random);
        return Score(code.ToColumns(), code.Bound());
    }

    private TCode Anneal<TCode>(IAnnealer<TCode> annealer, int steps, SeededRandom random) =>
        Annealing.Run(annealer, chips, steps, random, context.Cancel);

    /// <summary>
    /// Scores a matrix by its required SNR, or +∞ if a codeword has a twin. A bound averaged over scramblings can hide
    /// the twins of one particular scrambling.
    /// </summary>
    private Scored Score(Column[] columns, UnionBound bound)
    {
        bool hasTwins = PhaseAmbiguity.FindTwins(layout, chips, columns).Any();
        return new Scored(columns, hasTwins ? double.PositiveInfinity : PortableMath.Round(bound.ReferenceSnrDb()));
    }

    /// <summary>
    /// A try's settings: the SNR that defines its energy, its sweeps over the checks, and its scrambling moves.
    /// </summary>
    private sealed record AnnealingPlan(double SnrDb, int Sweeps, int Moves);

    /// <summary>
    /// A matrix and its required SNR. The code is kept if that SNR is only the mean over scramblings.
    /// </summary>
    private sealed record Scored(Column[] Columns, double SnrDb, ScrambledCode? CodeToRescramble = null);
}
