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
internal sealed class BoundaryVectorGenerator
{
    public const string NamePrefix = "edge-";

    // A real fault seldom equals the simulated fault exactly, so each decoder-wide fault gets this many blocks.
    private const int BlocksPerGlobalFault = 3;

    // Where one block can expose a fault at many sites, the best of this many blocks is kept.
    private const int BestOf = 3;

    // The number of random boundaries, for faults that are on no list. Each boundary gives two blocks.
    private const int RandomBoundaries = 150;
    private const int RandomBoundariesWithCorrelation = 20;

    private readonly GeneratorContext context;
    private readonly int budget;
    private readonly CancellationToken cancel;
    private readonly RomVectorGenerator rom;
    private readonly FaultList[] perColumnLists;
    private readonly List<Stimulus> kept = [];

    private BoundaryVectorGenerator(GeneratorContext context, int budget, CancellationToken cancel)
    {
        this.context = context;
        this.budget = budget;
        this.cancel = cancel;
        rom = new RomVectorGenerator(context);
        perColumnLists = context.HasChannel
            ? PerColumnFaultLists(new ColumnFaults(context))
            : PerColumnFaultLists(new BlindFaults(context));
    }

    private bool IsFull => kept.Count >= budget;

    /// <param name="book">The codebook.</param>
    /// <param name="kind">The decoder.</param>
    /// <param name="visible">The stages that the device shows.</param>
    /// <param name="given">Vectors of this decoder that are sent anyway.</param>
    /// <param name="budget">
    /// The maximum number of vectors. Of the listed faults, per-column faults are served last.
    /// </param>
    /// <param name="cancel">Stops the generation.</param>
    public static IReadOnlyList<Stimulus> Make(
        Codebook book,
        DecoderType kind,
        VisibleStages visible,
        IEnumerable<Stimulus> given,
        int budget,
        CancellationToken cancel
    )
    {
        var generator = new BoundaryVectorGenerator(new GeneratorContext(book, kind, visible), budget, cancel);
        foreach (Stimulus input in given)
        {
            short[] h = generator.context.HasChannel ? [.. DecodeSpec.H(input)] : generator.context.UnitChannel();
            generator.DropExposedFaults(generator.context.Decode(new InputBlock([.. DecodeSpec.Y(input)], h)));
        }

        generator.Run();
        return generator.kept;
    }

    /// <summary>
    /// The number of attempts after which a fault is given up. It falls as failures mount: some faults can change no
    /// decision under this codebook and profile, and then the same fault at other sites seldom can either.
    /// </summary>
    private static int MaxAttempts(int failuresInARow) =>
        failuresInARow switch
        {
            < 4 => 64,
            < 16 => 24,
            < 64 => 8,
            _ => 2,
        };

    private static FaultList[] PerColumnFaultLists(ColumnFaults faults) =>
        [new("tie", [.. faults.WrongTieBreaks()]), new("sum", [.. faults.SumSaturates(), .. faults.LowBitsLost()])];

    private static FaultList[] PerColumnFaultLists(BlindFaults faults) =>
        [new("tie", [.. faults.WrongTieBreaks()]), new("sum", [.. faults.LowBitLost(), .. faults.SumSaturates()])];

    private static IEnumerable<FaultList> SearchFaultLists(SearchFaults search)
    {
        yield return new("sum", [.. search.WordLengthFaults()]);
        yield return new("negative", [.. search.MaximumStartsAtZero()]);
        yield return new("tie", [.. search.TiesAtEachBit()]);
        yield return new("shortlist", [.. search.ShortlistFaults(), .. search.InvalidShortlistEntries()]);
    }

    private static IEnumerable<FaultList> SearchFaultLists(BlindFaults search)
    {
        yield return new("sum", [.. search.WordLengthFaults()]);
        yield return new("energy", [.. search.EnergyApproximations()]);
        yield return new("tie", [.. search.TiesAtEachBit()]);
    }

    /// <summary>A clean block of the highest message, and then silence, which must not keep that message.</summary>
    private IEnumerable<DecodedBlock> SilenceAfterAMessage()
    {
        Support last = context.Mapping.ToSupport(context.Mapping.Messages - 1);
        foreach (int amplitude in (int[])[context.UnitGainLimit, 0])
            yield return context.Decode(context.UnitGainBlock(context.Codeword(last, amplitude)));
    }

    private void Run()
    {
        foreach (DecodedBlock decoded in SilenceAfterAMessage())
            Keep("silence", decoded);
        foreach (DecodedBlock decoded in rom.Blocks().TakeWhile(_ => !IsFull))
            Keep("rom", decoded);
        foreach (FaultList faultList in GlobalFaultLists())
        {
            IEnumerable<TargetFault> faults = faultList.Faults;
            for (int repeat = 0; repeat < BlocksPerGlobalFault; repeat++)
                faults = faults.Except(GenerateFor(faultList with { Faults = [.. faults] }));
        }

        foreach (FaultList faultList in PerSiteFaultLists().Concat(perColumnLists))
            GenerateFor(faultList);
        int boundaries = context.Visible.Shows(Stage.Correlation) ? RandomBoundariesWithCorrelation : RandomBoundaries;
        for (int boundary = 0; boundary < boundaries && kept.Count + 2 <= budget; boundary++)
        {
            var pair = MessagePair.DifferingAt(context, context.Random.Next(context.SiteCount));
            DecodedBlock[] blocks =
                context.HasChannel || boundary % 2 == 0
                    ? new BoundaryBlockBuilder(
                        pair,
                        context.RandomBetween(0, context.MaxShift),
                        GainPattern.Any
                    ).FindBoundary()
                    : new BlindMessagePair(pair).RandomPhaseBoundary();
            foreach (DecodedBlock decoded in blocks)
                Keep("any", decoded);
        }
    }

    private IEnumerable<FaultList> GlobalFaultLists()
    {
        var input = new InputFaults(context);
        var soft = new SoftValueFaults(context);
        yield return new("sample", [.. input.SamplesNotSaturated()]);
        yield return new("matched", [.. input.MatchedSaturates()]);
        yield return new("peak", [.. new ShiftFaults(context).PeakWithoutARailOrASign()]);
        yield return new("shift", [.. new ShiftFaults(context).StepLateOnALonePeak()]);
        yield return new("rounding", [.. soft.RoundingEverywhere()]);
        yield return new("soft", [.. soft.SaturationEverywhere()]);
        IEnumerable<FaultList> search = context.HasChannel
            ? SearchFaultLists(new SearchFaults(context))
            : SearchFaultLists(new BlindFaults(context));
        foreach (FaultList faultList in search)
            yield return faultList;
    }

    private IEnumerable<FaultList> PerSiteFaultLists()
    {
        var input = new InputFaults(context);
        var shift = new ShiftFaults(context);
        var soft = new SoftValueFaults(context);
        yield return new("peak", [.. shift.PeakWithoutOneSite()]);
        yield return new("shift", [.. shift.StepEarlyOrLate()]);
        yield return new("sample", [.. input.OneSampleNotSaturated()], BestOf);
        yield return new("matched", [.. input.MatchedSaturatesAtOneSite()], BestOf);
        yield return new("rounding", [.. soft.RoundingAtOneSite()], BestOf);
        yield return new("soft", [.. soft.SaturationAtOneSite()], BestOf);
        yield return new("low-bit", [.. input.OneLowBitLost()], BestOf);
        yield return new("rounding", [.. soft.RoundingAtOneShift()]);
        yield return new("sample", [.. input.SamplesSaturateEarly()]);
    }

    /// <summary>Finds and keeps a block for each fault in the list. Returns the faults that were given up.</summary>
    private List<TargetFault> GenerateFor(FaultList faultList)
    {
        List<TargetFault> givenUp = [];
        int failuresInARow = 0;
        while (faultList.Faults.Count > 0 && !IsFull)
        {
            cancel.ThrowIfCancellationRequested();
            TargetFault fault = faultList.Faults[0];
            faultList.Faults.RemoveAt(0);
            IEnumerable<DecodedBlock> blocks = Enumerable
                .Range(0, MaxAttempts(failuresInARow))
                .SelectMany(_ => fault.DrawBlocks());
            DecodedBlock[] found = [.. blocks.Where(fault.IsExposedBy).Take(faultList.BestOf)];
            failuresInARow = found.Length == 0 ? failuresInARow + 1 : 0;
            if (found.Length == 0)
            {
                givenUp.Add(fault);
                continue;
            }

            DecodedBlock best = found.Length == 1 ? found[0] : found.MaxBy(faultList.CountExposedBy)!;
            Keep(faultList.Name, best);
            if (!perColumnLists.Contains(faultList))
                faultList.DropExposedBy(best);
        }

        return givenUp;
    }

    private void Keep(string name, DecodedBlock decoded)
    {
        kept.Add(Stimulus.Decode(NamePrefix + name, context.Kind, decoded.InputBlock.Y, decoded.InputBlock.H));
        DropExposedFaults(decoded);
    }

    /// <summary>Drops the ROM faults and per-column faults that a block exposes.</summary>
    private void DropExposedFaults(DecodedBlock decoded)
    {
        cancel.ThrowIfCancellationRequested();
        rom.RecordCoverage(decoded);
        foreach (FaultList faultList in perColumnLists)
            faultList.DropExposedBy(decoded);
    }
}
