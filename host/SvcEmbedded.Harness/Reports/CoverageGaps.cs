using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Reports;

/// <summary>Lists the gaps in a run's coverage, each with its remedy. Reports call these gaps "weaknesses".</summary>
internal static class CoverageGaps
{
    private const string RegenerateAdvice =
        "Write the vectors anew with svce vectors or svce generate, or leave --vectors out";

    public static IEnumerable<string> Of(VerificationResult result) =>
        new[]
        {
            Skipped(result),
            Untested(result),
            Hidden(result),
            Rom(result),
            Messages(result),
            NoEdgeCases(result),
            NoOrderCases(result),
            FreshCopy(result),
        }
            .OfType<string>()
            .Concat(result.LinkCoverageGaps);

    /// <summary>
    /// The gap in ROM fault coverage, or null. It is reported only for a pass, since other runs may have stopped early.
    /// </summary>
    public static string? Rom(VerificationResult result)
    {
        if (result.Verdict != Verdict.Pass || result.DescribeMissedRomBits() is not string missed)
            return null;
        bool hasEdges = result
            .RomCoverages.Where(entry => entry.Rom.Missed > 0)
            .All(entry => result.Tallies[entry.Operation].HasEdgeCases);
        string remedy =
            hasEdges && !result.Device!.Shows(Stage.Correlation)
                ? "Send all the standard vectors, and if these were they, have the device show the stage correlation"
                : RegenerateAdvice;
        return $"NOT proved that the ROM is right: {missed}. {remedy}. --require rom makes this an error";
    }

    private static string? Messages(VerificationResult result) =>
        result.Verdict == Verdict.Pass && result.DescribeMissedMessages() is string missed
            ? $"NOT proved that each message can be decoded: {missed}. "
                + "--require messages, without --vectors, sends them"
            : null;

    private static string? Skipped(VerificationResult result)
    {
        if (result.Skipped == 0)
            return null;
        string names = List(OperationSpec.All.Where(operation => result.Tallies[operation].Skipped > 0));
        return $"NOT tested, as the device lacks them: {names} ({result.Skipped} vectors). "
            + "If it should have them, name them in --require";
    }

    private static string? Untested(VerificationResult result)
    {
        Operation[] untested =
        [
            .. result.Verdict == Verdict.Pass ? result.Device!.Operations.Except(result.Tested) : [],
        ];
        return untested.Length == 0
            ? null
            : $"NOT tested, as no vector is for them: {List(untested)}. {RegenerateAdvice}";
    }

    private static string? Hidden(VerificationResult result)
    {
        if (TextReport.Stages(result, shown: false) is not [_, ..] hidden)
            return null;
        return $"NOT compared, as the device hides them: {string.Join(", ", hidden)}. "
            + "A fault there goes unseen unless it changes a stage that is shown. "
            + "Show every output that the product uses, and name it in --require";
    }

    private static string? NoEdgeCases(VerificationResult result)
    {
        bool Lacks(Operation operation) =>
            OperationSpec.Of(operation).Decoder is not null && !result.Tallies[operation].HasEdgeCases;
        Operation[] lacking = [.. result.Tested.Where(Lacks)];
        if (result.Verdict != Verdict.Pass || lacking.Length == 0)
            return null;
        return $"NOT proved that the arithmetic is right: the vectors for {List(lacking)} have no edge cases, "
            + $"so many mistakes would pass. {RegenerateAdvice}";
    }

    private static string? NoOrderCases(VerificationResult result)
    {
        Operation[] lacking = [.. result.Tested.Where(operation => !result.Tallies[operation].HasOrderCases)];
        if (result.Verdict != Verdict.Pass || lacking.Length == 0)
            return null;
        return $"NOT proved that a call leaves no state for the next: the vectors for {List(lacking)} have no order "
            + $"cases. {RegenerateAdvice}";
    }

    private static string? FreshCopy(VerificationResult result) =>
        result.Build is (IsBuilt: true, Sources: null)
            ? "NOT tested: your edits, as this was a fresh copy of svce's own sources. --sources DIR tests yours"
            : null;

    private static string List(IEnumerable<Operation> operations) => string.Join(", ", operations.Select(Names.Name));
}
