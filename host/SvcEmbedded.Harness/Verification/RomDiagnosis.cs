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
    IReadOnlyList<Stimulus> passes
)
{
    private const int MaxBits = 8;
    private const int MostQuestions = 64;
    private const int BlocksTriedForAQuestion = 200;

    // The last suspect must also predict the wrong replies to this many new probe vectors.
    private const int Confirmations = 3;

    private readonly StageLayout layout = new(book);
    private readonly Payloads payloads = new(book, device);
    private readonly VectorMaker model = new(book);
    private readonly Dictionary<Operation, Searcher> searchers = Enum.GetValues<DecoderType>()
        .ToDictionary(OperationSpec.Running, kind => new Searcher(book, kind));

    /// <param name="ask">Gets the device's outputs for one more vector, if it can still be reached.</param>
    public IReadOnlyList<(int Chip, int Column)> Find(Func<TestVector, int[]>? ask)
    {
        IEnumerable<Mismatch> sent = mismatches.Where(wrong => wrong.Slot.Stage == Stage.Samples);
        (int, int)[] seen = [.. sent.SelectMany(FlippedSamples).Distinct().Take(MaxBits + 1).Order()];
        if (seen.Length > 0)
            return seen.Length <= MaxBits && Explains(seen) ? seen : [];
        if (mismatches.Any(wrong => wrong.Slot.Stage < Stage.Correlation))
            return [];

        List<(int Chip, int Column)> suspects = [.. FirstSuspects(mismatches[0])];
        foreach (Mismatch wrong in mismatches)
            KeepThoseThatFit(suspects, wrong.Vector, wrong.Outputs);
        RuleOutByPasses(suspects);
        if (ask is not null && !device.Shows(Stage.Correlation))
            Question(suspects, ask);
        return suspects.Where(bit => Explains(bit)).Take(2).ToArray() is [_] only ? only : [];
    }

    private static IEnumerable<(int Chip, int Column)> FlippedSamples(Mismatch wrong) =>
        from i in Enumerable.Range(0, wrong.Slot.Count)
        where wrong.Slot.Of(wrong.Outputs)[i] != wrong.Slot.Of(wrong.Vector.Outputs)[i]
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
        var exposure = Exposure.Of(StandingsOf(wrong.Vector), device.Sight);
        return from column in Enumerable.Range(0, book.Mapping.Columns)
            from chip in exposure.ExposedChips(column, chips)
            select (chip, column);
    }

    private Searcher SearcherOf(TestVector vector) => searchers[vector.Input.Operation];

    private Standings StandingsOf(TestVector vector) => RomCoverage.StandingsOf(vector, SearcherOf(vector), layout);

    private void KeepThoseThatFit(List<(int Chip, int Column)> suspects, TestVector vector, int[] outputs)
    {
        int Output(Stage stage) => outputs[layout.Slot(vector.Input.Operation, stage).Offset];
        var given = new Decision(
            Output(Stage.Message),
            Output(Stage.Metric),
            Output(Stage.Confidence),
            Output(Stage.Erased) != 0
        );
        Standings standings = StandingsOf(vector);
        suspects.RemoveAll(bit => device.Sight.TellsApart(given, standings.DecisionWithWrongBit(bit.Chip, bit.Column)));
    }

    /// <summary>
    /// Removes the suspects that a correctly answered vector would have exposed. Operations without a mismatch are
    /// ignored, since each may have a ROM of its own.
    /// </summary>
    private void RuleOutByPasses(List<(int Chip, int Column)> suspects)
    {
        HashSet<Operation> faulty = [.. mismatches.Select(wrong => wrong.Vector.Input.Operation)];
        foreach (TestVector vector in model.RunAll(passes.Where(input => faulty.Contains(input.Operation))))
        {
            if (suspects.Count == 0)
                return;
            var exposure = Exposure.Of(StandingsOf(vector), device.Sight);
            foreach (IGrouping<int, int> chips in suspects.ToLookup(bit => bit.Column, bit => bit.Chip))
            {
                HashSet<int> exposed = [.. exposure.ExposedChips(chips.Key, chips)];
                suspects.RemoveAll(bit => bit.Column == chips.Key && exposed.Contains(bit.Chip));
            }
        }
    }

    private void Question(List<(int Chip, int Column)> suspects, Func<TestVector, int[]> ask)
    {
        DecoderType kind = SearcherOf(mismatches[0].Vector).Kind;
        var bench = new Workbench(book, kind, device.Sight);
        int confirmed = 0;
        for (int asked = 0; asked < MostQuestions && suspects.Count > 0 && confirmed < Confirmations; asked++)
        {
            confirmed += suspects.Count == 1 ? 1 : 0;
            (int chip, int column) = bench.AnyOf(suspects);
            IEnumerable<Trial> trials = Enumerable
                .Range(0, BlocksTriedForAQuestion)
                .SelectMany(_ => RomEdges.AnyEdge(bench, chip, column));
            if (trials.FirstOrDefault(trial => IsTelling(trial.Standings, suspects)) is not Trial telling)
                continue;
            TestVector vector = model.Decode("probe", kind, telling.Block.Y, telling.Block.H);
            KeepThoseThatFit(suspects, vector, ask(vector));
        }
    }

    /// <summary>
    /// Whether a block is a useful probe: the suspects predict different replies, or the only suspect predicts a wrong
    /// reply.
    /// </summary>
    private bool IsTelling(Standings standings, List<(int Chip, int Column)> suspects)
    {
        IEnumerable<Decision> foretold = suspects.Select(bit => standings.DecisionWithWrongBit(bit.Chip, bit.Column));
        Decision first = suspects.Count == 1 ? standings.Decision : foretold.First();
        return foretold.Any(decision => device.Sight.TellsApart(first, decision));
    }
}
