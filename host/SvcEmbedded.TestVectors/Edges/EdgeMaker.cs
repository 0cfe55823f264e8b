using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// Generates the "edge-" vectors, which expose a decoder's faults even if the device shows only its message.
///
/// A fault shows in the message only if it changes the winner, so each block lies on the decision boundary between two
/// messages. The method is test-pattern generation with fault dropping. For each listed fault that no block exposes
/// yet, blocks are drawn until a simulation of the fault changes the output. That block is kept, and the other faults
/// that it exposes are dropped from the list. A device that shows more stages needs fewer blocks.
/// </summary>
internal sealed class EdgeMaker
{
    public const string NamePrefix = "edge-";

    // A real fault seldom equals the simulated fault exactly, so each decoder-wide fault gets this many blocks.
    private const int Repeats = 3;

    // Where one block can expose a fault at many sites, the best of this many blocks is kept.
    private const int Choices = 3;

    // The number of random boundaries, for faults that are on no list. Each boundary gives two blocks.
    private const int EdgesAtRandom = 150;
    private const int EdgesAtRandomWithCorrelation = 20;

    private readonly Workbench bench;
    private readonly int budget;
    private readonly CancellationToken cancel;
    private readonly RomEdges rom;
    private readonly Family[] byColumn;
    private readonly List<Stimulus> kept = [];

    private EdgeMaker(Workbench bench, int budget, CancellationToken cancel)
    {
        this.bench = bench;
        this.budget = budget;
        this.cancel = cancel;
        rom = new RomEdges(bench);
        byColumn = bench.HasChannel ? AtSingleColumns(new ColumnGoals(bench)) : AtSingleColumns(new BlindGoals(bench));
    }

    private bool IsFull => kept.Count >= budget;

    /// <param name="book">The codebook.</param>
    /// <param name="kind">The decoder.</param>
    /// <param name="sight">The stages that the device shows.</param>
    /// <param name="given">Vectors of this decoder that are sent anyway.</param>
    /// <param name="budget">
    /// The maximum number of vectors. Of the listed faults, per-column faults are served last.
    /// </param>
    /// <param name="cancel">Stops the generation.</param>
    public static IReadOnlyList<Stimulus> Make(
        Codebook book,
        DecoderType kind,
        Sight sight,
        IEnumerable<Stimulus> given,
        int budget,
        CancellationToken cancel
    )
    {
        var maker = new EdgeMaker(new Workbench(book, kind, sight), budget, cancel);
        foreach (Stimulus input in given)
        {
            short[] h = maker.bench.HasChannel ? [.. DecodeSpec.H(input)] : maker.bench.UnitChannel();
            maker.Note(maker.bench.Run(new Block([.. DecodeSpec.Y(input)], h)));
        }

        maker.Run();
        return maker.kept;
    }

    /// <summary>
    /// The number of attempts after which a fault is given up. It falls as failures mount: some faults can change no
    /// decision under this codebook and profile, and then the same fault at other sites seldom can either.
    /// </summary>
    private static int Patience(int failuresInARow) =>
        failuresInARow switch
        {
            < 4 => 64,
            < 16 => 24,
            < 64 => 8,
            _ => 2,
        };

    private static Family[] AtSingleColumns(ColumnGoals goals) =>
        [new("tie", [.. goals.TieWon()]), new("sum", [.. goals.SumSaturates(), .. goals.LowBitsLost()])];

    private static Family[] AtSingleColumns(BlindGoals goals) =>
        [new("tie", [.. goals.TieWon()]), new("sum", [.. goals.LowBitLost(), .. goals.SumSaturates()])];

    private static IEnumerable<Family> OfTheSearch(SearchGoals search)
    {
        yield return new("sum", [.. search.NarrowNumbers()]);
        yield return new("negative", [.. search.MaximumStartsAtZero()]);
        yield return new("tie", [.. search.TiesAtEachBit()]);
        yield return new("shortlist", [.. search.Shortlists(), .. search.Intruders()]);
    }

    private static IEnumerable<Family> OfTheSearch(BlindGoals search)
    {
        yield return new("sum", [.. search.NarrowNumbers()]);
        yield return new("energy", [.. search.Approximations()]);
        yield return new("tie", [.. search.TiesAtEachBit()]);
    }

    /// <summary>A clean block of the highest message, and then silence, which must not keep that message.</summary>
    private IEnumerable<Trial> SilenceAfterAMessage()
    {
        Support last = bench.Mapping.ToSupport(bench.Mapping.Messages - 1);
        foreach (int size in (int[])[bench.PlainLimit, 0])
            yield return bench.Run(bench.Plain(bench.Codeword(last, size)));
    }

    private void Run()
    {
        foreach (Trial trial in SilenceAfterAMessage())
            Keep("silence", trial);
        foreach (Trial trial in rom.Blocks().TakeWhile(_ => !IsFull))
            Keep("rom", trial);
        foreach (Family family in OfTheWholeDecoder())
        {
            IEnumerable<Goal> goals = family.Goals;
            for (int repeat = 0; repeat < Repeats; repeat++)
                goals = goals.Except(Pursue(family with { Goals = [.. goals] }));
        }

        foreach (Family family in AtSinglePlaces().Concat(byColumn))
            Pursue(family);
        int edges = bench.Sight.Shows(Stage.Correlation) ? EdgesAtRandomWithCorrelation : EdgesAtRandom;
        for (int edge = 0; edge < edges && kept.Count + 2 <= budget; edge++)
        {
            var contest = Contest.Across(bench, bench.Random.Next(bench.Sites));
            Trial[] trials =
                bench.HasChannel || edge % 2 == 0
                    ? new Sketch(contest, bench.Between(0, bench.MostShift), Fading.Any).Edge()
                    : new BlindContest(contest).AtAnyPhase();
            foreach (Trial trial in trials)
                Keep("any", trial);
        }
    }

    private IEnumerable<Family> OfTheWholeDecoder()
    {
        var input = new InputGoals(bench);
        var soft = new SoftGoals(bench);
        yield return new("sample", [.. input.SamplesNotSaturated()]);
        yield return new("matched", [.. input.MatchedSaturates()]);
        yield return new("peak", [.. new ShiftGoals(bench).PeakWithoutARailOrASign()]);
        yield return new("shift", [.. new ShiftGoals(bench).StepLateOnALonePeak()]);
        yield return new("rounding", [.. soft.Roundings()]);
        yield return new("soft", [.. soft.Saturation()]);
        IEnumerable<Family> search = bench.HasChannel
            ? OfTheSearch(new SearchGoals(bench))
            : OfTheSearch(new BlindGoals(bench));
        foreach (Family family in search)
            yield return family;
    }

    private IEnumerable<Family> AtSinglePlaces()
    {
        var input = new InputGoals(bench);
        var shift = new ShiftGoals(bench);
        var soft = new SoftGoals(bench);
        yield return new("peak", [.. shift.PeakWithoutOneSite()]);
        yield return new("shift", [.. shift.StepEarlyOrLate()]);
        yield return new("sample", [.. input.SampleNotSaturatedAtOnePlace()], Choices);
        yield return new("matched", [.. input.MatchedSaturatesAtOneSite()], Choices);
        yield return new("rounding", [.. soft.RoundingAtOneSite()], Choices);
        yield return new("soft", [.. soft.SaturationAtOneSite()], Choices);
        yield return new("low-bit", [.. input.LowBitLostAtOnePlace()], Choices);
        yield return new("rounding", [.. soft.RoundingAtOneShift()]);
    }

    /// <summary>Finds and keeps a block for each fault in the list. Returns the faults that were given up.</summary>
    private List<Goal> Pursue(Family family)
    {
        List<Goal> givenUp = [];
        int failuresInARow = 0;
        while (family.Goals.Count > 0 && !IsFull)
        {
            cancel.ThrowIfCancellationRequested();
            Goal goal = family.Goals[0];
            family.Goals.RemoveAt(0);
            IEnumerable<Trial> trials = Enumerable.Range(0, Patience(failuresInARow)).SelectMany(_ => goal.Attempt());
            Trial[] found = [.. trials.Where(goal.IsMetBy).Take(family.Choices)];
            failuresInARow = found.Length == 0 ? failuresInARow + 1 : 0;
            if (found.Length == 0)
            {
                givenUp.Add(goal);
                continue;
            }

            Trial best = found.Length == 1 ? found[0] : found.MaxBy(family.CountMetBy)!;
            Keep(family.Name, best);
            if (!byColumn.Contains(family))
                family.DropThoseMetBy(best);
        }

        return givenUp;
    }

    private void Keep(string name, Trial trial)
    {
        kept.Add(Stimulus.Decode(NamePrefix + name, bench.Kind, trial.Block.Y, trial.Block.H));
        Note(trial);
    }

    /// <summary>Drops the ROM faults and per-column faults that a block exposes.</summary>
    private void Note(Trial trial)
    {
        cancel.ThrowIfCancellationRequested();
        rom.Note(trial);
        foreach (Family family in byColumn)
            family.DropThoseMetBy(trial);
    }
}
