using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Edges;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// Locates the wrong ROM bits that cause mismatches. Bits are reported only if the model, with just those bits flipped,
/// reproduces the device's replies. So an arithmetic fault is not blamed on the ROM.
///
/// A transmitter's samples show its ROM bits directly. For a decoder, the suspects are the bits whose flip would change
/// the reply to the first mismatched vector. Every other reply, wrong or right, rules out some suspects, and extra
/// probe vectors then tell the rest apart.
/// </summary>
internal sealed class RomDiagnosis(
    Codebook book,
    Hello device,
    IReadOnlyList<Mismatch> mismatches,
    IReadOnlyList<Stimulus> passedInputs
)
{
    private const int MaxBits = 8;
    private const int MaxProbes = 64;
    private const int MaxBlocksPerProbe = 200;

    // The last suspect must also predict the wrong replies to this many new probe vectors.
    private const int Confirmations = 3;

    private readonly StageLayout layout = new(book);
    private readonly Payloads payloads = new(book, device);
    private readonly VectorMaker model = new(book);
    private readonly Dictionary<Operation, DecoderBackEnd> searchers = Enum.GetValues<DecoderType>()
        .ToDictionary(OperationSpec.OperationFor, kind => new DecoderBackEnd(book, kind));

    /// <param name="ask">Gets the device's outputs for one more vector, if it can still be reached.</param>
    public IReadOnlyList<(int Chip, int Column)> Find(Func<TestVector, int[]>? ask)
    {
        IEnumerable<Mismatch> sent = mismatches.Where(wrong => wrong.Slot.Stage == Stage.Samples);
        (int, int)[] seen = [.. sent.SelectMany(FlippedSamples).Distinct().Take(MaxBits + 1).Order()];
        if (seen.Length > 0)
            return seen.Length <= MaxBits && Explains(seen) ? seen : [];
        if (mismatches.Any(wrong => wrong.Slot.Stage is < Stage.Correlation or >= Stage.Fifo))
            return [];

        List<(int Chip, int Column)> suspects = [.. FirstSuspects(mismatches[0])];
        foreach (Mismatch wrong in mismatches)
            KeepConsistentSuspects(suspects, wrong.Vector, wrong.Outputs);
        RuleOutByPassedInputs(suspects);
        if (ask is not null && !device.Shows(Stage.Correlation))
            ProbeDevice(suspects, ask);
        return suspects.Where(bit => Explains(bit)).Take(2).ToArray() is [_] only ? only : [];
    }

    private static IEnumerable<(int Chip, int Column)> FlippedSamples(Mismatch wrong) =>
        from i in Enumerable.Range(0, wrong.Slot.Count)
        where wrong.Slot.Slice(wrong.Outputs)[i] != wrong.Slot.Slice(wrong.Vector.Outputs)[i]
        select (i / 2, wrong.Vector.Outputs[i % 2]);

    private bool Explains(params (int Chip, int Column)[] bits)
    {
        var faulty = new VectorMaker(book, bits);
        return mismatches.All(wrong =>
        {
            byte[] given = payloads.Reply(wrong.Vector with { Outputs = wrong.Outputs });
            return given.SequenceEqual(payloads.Reply(faulty.Run(wrong.Vector.Input)));
        });
    }

    private IEnumerable<(int Chip, int Column)> FirstSuspects(Mismatch wrong)
    {
        int[] chips = [.. Enumerable.Range(0, book.Chips)];
        if (wrong.Slot.Stage == Stage.Correlation)
            return chips.Select(chip => (chip, SearcherOf(wrong.Vector).ElementAt(wrong.Element).Column));
        var exposure = RomFaultSimulator.Of(StandingsOf(wrong.Vector), device.VisibleStages);
        return from column in Enumerable.Range(0, book.Mapping.Columns)
            from chip in exposure.ExposedChips(column, chips)
            select (chip, column);
    }

    private DecoderBackEnd SearcherOf(TestVector vector) => searchers[vector.Input.Operation];

    private SearchState StandingsOf(TestVector vector) => RomCoverage.SearchStateOf(vector, SearcherOf(vector), layout);

    private void KeepConsistentSuspects(List<(int Chip, int Column)> suspects, TestVector vector, int[] outputs)
    {
        int Output(Stage stage) => outputs[layout.Slot(vector.Input.Operation, stage).Offset];
        var given = new Decision(
            Output(Stage.Message),
            Output(Stage.Metric),
            Output(Stage.Confidence),
            Output(Stage.Erased) != 0
        );
        SearchState standings = StandingsOf(vector);
        suspects.RemoveAll(bit =>
            device.VisibleStages.Distinguishes(given, standings.DecisionWithWrongBit(bit.Chip, bit.Column))
        );
    }

    /// <summary>
    /// Removes the suspects that a correctly answered vector would have exposed. Operations without a mismatch are
    /// ignored, since each may have a ROM of its own.
    /// </summary>
    private void RuleOutByPassedInputs(List<(int Chip, int Column)> suspects)
    {
        HashSet<Operation> faulty = [.. mismatches.Select(wrong => wrong.Vector.Input.Operation)];
        foreach (TestVector vector in model.RunAll(passedInputs.Where(input => faulty.Contains(input.Operation))))
        {
            if (suspects.Count == 0)
                return;
            var exposure = RomFaultSimulator.Of(StandingsOf(vector), device.VisibleStages);
            foreach (IGrouping<int, int> chips in suspects.ToLookup(bit => bit.Column, bit => bit.Chip))
            {
                HashSet<int> exposed = [.. exposure.ExposedChips(chips.Key, chips)];
                suspects.RemoveAll(bit => bit.Column == chips.Key && exposed.Contains(bit.Chip));
            }
        }
    }

    private void ProbeDevice(List<(int Chip, int Column)> suspects, Func<TestVector, int[]> ask)
    {
        DecoderType kind = SearcherOf(mismatches[0].Vector).Kind;
        var bench = new GeneratorContext(book, kind, device.VisibleStages);
        int confirmed = 0;
        for (int asked = 0; asked < MaxProbes && suspects.Count > 0 && confirmed < Confirmations; asked++)
        {
            confirmed += suspects.Count == 1 ? 1 : 0;
            (int chip, int column) = bench.RandomItem(suspects);
            IEnumerable<DecodedBlock> trials = Enumerable
                .Range(0, MaxBlocksPerProbe)
                .SelectMany(_ => RomVectorGenerator.RandomBoundary(bench, chip, column));
            if (trials.FirstOrDefault(trial => IsDiscriminating(trial.Search, suspects)) is not DecodedBlock probe)
                continue;
            TestVector vector = model.Decode("probe", kind, probe.InputBlock.Y, probe.InputBlock.H);
            KeepConsistentSuspects(suspects, vector, ask(vector));
        }
    }

    /// <summary>
    /// Whether a block is a useful probe: the suspects predict different replies, or the only suspect predicts a wrong
    /// reply.
    /// </summary>
    private bool IsDiscriminating(SearchState standings, List<(int Chip, int Column)> suspects)
    {
        IEnumerable<Decision> predicted = suspects.Select(bit => standings.DecisionWithWrongBit(bit.Chip, bit.Column));
        Decision first = suspects.Count == 1 ? standings.Decision : predicted.First();
        return predicted.Any(decision => device.VisibleStages.Distinguishes(first, decision));
    }
}
