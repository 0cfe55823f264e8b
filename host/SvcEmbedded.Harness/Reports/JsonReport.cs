using System.Text.Json.Nodes;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Reports;

/// <summary>The JSON report of docs/verify.md.</summary>
internal static class JsonReport
{
    public static JsonObject Of(VerificationResult result) =>
        new()
        {
            ["verdict"] = result.Verdict.Name(),
            ["planned"] = result.Planned,
            ["answered"] = result.Answered,
            ["mismatches"] = result.Mismatches,
            ["skipped"] = result.Skipped,
            ["failure"] = result.Failure,
            ["error"] = result.Error,
            ["target"] = result.Target,
            ["sources"] = result.Build.Sources,
            ["fingerprint"] = result.Book?.Fingerprint,
            ["deviceFingerprint"] = result.Device?.Fingerprint,
            ["operations"] = Operations(result),
            ["stages"] = List(TextReport.Stages(result, shown: true), stage => stage),
            ["hiddenStages"] = List(TextReport.Stages(result, shown: false), stage => stage),
            ["rom"] = Rom(result),
            ["weaknesses"] = List(CoverageGaps.Of(result), weakness => weakness),
            ["link"] = new JsonObject
            {
                ["retries"] = result.Link.Retries,
                ["badFrames"] = result.Link.BadFrames,
                ["lateReplies"] = result.Link.LateReplies,
                ["resets"] = result.Link.Resets,
            },
            ["wrongRomBits"] = List(result.WrongRomBits, Of),
            ["firstMismatches"] = List(result.FirstMismatches, Of),
        };

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode> toJson) => new([.. items.Select(toJson)]);

    /// <summary>The ROM fault coverage of the operation whose coverage is worst.</summary>
    private static JsonObject? Rom(VerificationResult result)
    {
        if (result.WorstRomCoverage is not RomCoverage worst)
            return null;
        return new JsonObject
        {
            ["bits"] = worst.Bits,
            ["exposed"] = worst.Exposed,
            ["harmless"] = worst.Harmless,
            ["missed"] = worst.Missed,
        };
    }

    private static JsonObject Operations(VerificationResult result)
    {
        JsonObject operations = [];
        foreach ((Operation operation, OperationTally tally) in result.Tallies)
        {
            operations[operation.Name()] = new JsonObject
            {
                ["planned"] = tally.Planned,
                ["answered"] = tally.Answered,
                ["mismatches"] = tally.Mismatches,
                ["skipped"] = tally.Skipped,
                ["romBitsExposed"] = tally.Rom?.Exposed,
                ["romBitsHarmless"] = tally.Rom?.Harmless,
                ["romBitsMissed"] = tally.Rom?.Missed,
                ["messagesDecoded"] = tally.Messages?.Given,
                ["messagesMissed"] = tally.Messages?.Missed,
            };
        }

        return operations;
    }

    private static JsonObject Of((int Chip, int Column) bit) => new() { ["chip"] = bit.Chip, ["column"] = bit.Column };

    private static JsonObject Of(Mismatch mismatch) =>
        new()
        {
            ["vector"] = mismatch.Index,
            ["name"] = mismatch.Vector.Input.Name,
            ["operation"] = mismatch.Vector.Input.Operation.Name(),
            ["stage"] = mismatch.Slot.Stage.Name(),
            ["element"] = mismatch.Element,
            ["expected"] = mismatch.Expected,
            ["actual"] = mismatch.Actual,
        };
}
