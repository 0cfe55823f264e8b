using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Reports;

/// <summary>Formats a verification result as text, including what was not checked.</summary>
internal static class TextReport
{
    private const int MaxMismatchesShown = 5;

    public static string Headline(VerificationResult result)
    {
        string counts = $"{result.Answered} of {result.Planned} vectors answered, {result.Mismatches} wrong";
        return $"{result.Verdict.Name().ToUpperInvariant()}  {result.Target}: {counts}";
    }

    /// <param name="result">The result.</param>
    /// <param name="withError">False if the caller prints the error elsewhere.</param>
    public static IEnumerable<string> Details(VerificationResult result, bool withError = true)
    {
        foreach (string line in Findings(result))
            yield return line;
        if (result.Failure is not null)
            yield return result.Failure;
        if (result.Error is not null && withError)
            yield return result.Error;
        if (result.Answered > 0)
        {
            string Counted(Operation operation) => $"{operation.Name()} {result.Tallies[operation].Answered}";
            yield return $"tested: {string.Join(", ", result.Tested.Select(Counted))}";
        }

        long unsent = result.Planned - result.Answered;
        if (result is { Verdict: Verdict.Mismatch, Error: null, Answered: > 0 } && unsent > 0)
            yield return $"{unsent} vectors were not sent, as the verdict was already known";
        if (result.Build.Sources is string sources)
            yield return $"built from: {sources}";
        if (result.Verdict == Verdict.Pass)
            yield return DescribeRomCoverage(result);
        if (result.Verdict == Verdict.Pass && result.MessageCoverages.Any())
            yield return DescribeMessageCoverage(result);
        foreach (string gap in CoverageGaps.Of(result))
            yield return gap;
        if (result.Link != new LinkCounters())
        {
            (long retries, long badFrames, long lateReplies, long resets) = result.Link;
            yield return $"link: {retries} retries, {badFrames} bad frames, {lateReplies} late replies, "
                + $"{resets} resets";
        }
    }

    public static string DescribeRomCoverage(VerificationResult result)
    {
        static string Exposed((Operation Operation, RomCoverage Rom) entry)
        {
            string harmless =
                entry.Rom.Harmless > 0 ? $" ({entry.Rom.Harmless} more can never change its message)" : "";
            return $"{entry.Operation.Name()} {entry.Rom.Exposed}{harmless}";
        }

        string counts = string.Join(", ", result.RomCoverages.Select(Exposed));
        return $"ROM bits exposed, of {result.RomCoverages.First().Rom.Bits} in use: {counts}";
    }

    /// <summary>The first mismatches, and their cause where it is known.</summary>
    public static IEnumerable<string> Findings(VerificationResult result, Operation? only = null)
    {
        bool IsWanted(Mismatch mismatch) => only is null || mismatch.Vector.Input.Operation == only;
        foreach (Mismatch mismatch in result.FirstMismatches.Where(IsWanted).Take(MaxMismatchesShown))
            yield return mismatch.ToString();
        foreach ((int chip, int column) in result.WrongRomBits)
        {
            SpreadingMatrix matrix = result.Book!.Matrix;
            string place = $"bit {chip % 8} of the matrix's byte {(column * matrix.BytesPerColumn) + (chip / 8)}";
            string entry = $"chip {chip}, column {column}";
            yield return $"wrong ROM bit: {entry} should be {matrix[chip, column]:+0;-0} ({place})";
        }

        if (result.WrongRomBits.Count == 0 && result.FirstMismatches.FirstOrDefault(IsWanted) is Mismatch first)
        {
            if (Hint(first, result.Device!) is string hint)
                yield return hint;
        }
    }

    /// <summary>The names of the tested operations' stages: either the visible stages or the hidden stages.</summary>
    public static string[] Stages(VerificationResult result, bool shown)
    {
        if (result is not { Book: Codebook book, Device: Hello device })
            return [];
        IEnumerable<StageSlot> slots = result.Tested.SelectMany(operation => OperationSpec.Of(operation).Stages(book));
        return
        [
            .. slots
                .Select(slot => slot.Stage)
                .Where(stage => device.Shows(stage) == shown)
                .Distinct()
                .Select(Names.Name),
        ];
    }

    private static string DescribeMessageCoverage(VerificationResult result)
    {
        int messages = result.Book!.Mapping.Messages;
        string Given((Operation Operation, MessageCoverage Messages) entry)
        {
            int impossible = messages - entry.Messages.Possible;
            string never = impossible > 0 ? $" ({impossible} more it can never give)" : "";
            return $"{entry.Operation.Name()} {entry.Messages.Given}{never}";
        }

        return $"messages decoded, of {messages}: {string.Join(", ", result.MessageCoverages.Select(Given))}";
    }

    /// <summary>A debugging hint for a first mismatch that would otherwise mislead, or null.</summary>
    private static string? Hint(Mismatch first, Hello device)
    {
        if (first is { Slot.Stage: Stage.Samples, Actual: 0 })
        {
            return "svce's own svc_dut.c shows a sample as 0 where its two tables disagree, packed or spare bits are "
                + "wrong, or the codec writes outside a buffer. svce emit BOOK --format c -o DIR --check finds a "
                + "changed table";
        }

        if (first is { Slot.Stage: Stage.Fifo, Element: 0, Actual: 0 })
        {
            return "svce's own svc_dut.c shows the FIFO bytes as 0 where svc_encode_fifo writes past SVC_FIFO_BYTES "
                + "or before its buffer, or depends on what the buffer held";
        }

        if (
            first.Slot.Stage is Stage.Codewords or Stage.Packet
            && !first.Slot.Slice(first.Outputs).ContainsAnyExcept(0)
        )
        {
            return "svce's own svc_dut.c shows a packet's stage as 0 where the codec writes outside its buffer, "
                + "depends on what the buffer held, returns a wrong length, or accepts a payload of 0 or 33 bytes";
        }

        if (first.Slot.Stage == Stage.Message && first.Actual == (ushort)~first.Expected)
        {
            return "svce's own svc_dut.c inverts the message where the decoder writes outside its working memory "
                + "and its decision";
        }

        if (first.Slot.Stage != Stage.Message || device.Shows(Stage.Correlation))
            return null;
        return "no wrong ROM bit could be named, so suspect the arithmetic or the search. A vector's name says what it "
            + "aims at, not what is wrong. To find the stage at fault, have the device show more stages";
    }
}
