using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Verification;

internal enum Verdict
{
    Pass,
    Mismatch,
    Error,
}

/// <summary>The counts of one operation's vectors. Vectors are skipped if the device lacks the operation.</summary>
internal sealed class OperationTally
{
    public long Planned { get; set; }

    public long Answered { get; set; }

    public long Mismatches { get; set; }

    public long Skipped { get; set; }

    /// <summary>Whether any answered vector was an edge case.</summary>
    public bool HasEdgeCases { get; set; }

    /// <summary>Whether any answered vector was aimed at state left by an earlier vector.</summary>
    public bool HasOrderCases { get; set; }

    /// <summary>The ROM fault coverage so far. Null unless the device offers the operation.</summary>
    public RomCoverage? Rom { get; set; }

    /// <summary>The messages given so far. Null unless the operation is a decoder that the device offers.</summary>
    public MessageCoverage? Messages { get; set; }

    /// <summary>Whether <see cref="Rom"/> counts towards the run's ROM fault coverage.</summary>
    public bool CountsTowardsRom { get; set; }
}

/// <summary>The result of verifying one device. The verdict is derived from the counts and is never set.</summary>
internal sealed class VerificationResult(string target, Codebook? book)
{
    public const int MaxFirstMismatches = 100;

    public string Target => target;

    /// <summary>Null where the run ended before its codebook was read.</summary>
    public Codebook? Book => book;

    public Hello? Device { get; set; }

    /// <summary>Whether svce built the device, and from which user folder (null for a fresh copy).</summary>
    public (bool IsBuilt, string? Sources) Build { get; init; }

    public IReadOnlyDictionary<Operation, OperationTally> Tallies { get; } =
        OperationSpec.All.ToDictionary(
            operation => operation,
            operation => new OperationTally { CountsTowardsRom = !OperationSpec.Of(operation).IsOptional }
        );

    /// <summary>The first <see cref="MaxFirstMismatches"/> mismatches.</summary>
    public List<Mismatch> FirstMismatches { get; } = [];

    /// <summary>The vectors that reproduce <see cref="FirstMismatches"/>.</summary>
    public FailureReplay Replay { get; } = new();

    /// <summary>A failure that belongs to no single vector: the wrong codebook or digest, or a broken rule.</summary>
    public string? Failure { get; set; }

    /// <summary>Why the run did not finish.</summary>
    public string? Error { get; set; }

    /// <summary>What a simulator's check of the stream rules left out.</summary>
    public IReadOnlyList<string> LinkCoverageGaps { get; set; } = [];

    public LinkCounters Link { get; set; } = new();

    public IReadOnlyList<(int Chip, int Column)> WrongRomBits { get; set; } = [];

    /// <summary>The operations with at least one answered vector.</summary>
    public IEnumerable<Operation> Tested => OperationSpec.All.Where(operation => Tallies[operation].Answered > 0);

    /// <summary>The ROM fault coverage of each operation that the device offers, and that counts.</summary>
    public IEnumerable<(Operation Operation, RomCoverage Rom)> RomCoverages =>
        from entry in Tallies
        where entry.Value is { Rom: not null, CountsTowardsRom: true }
        select (entry.Key, entry.Value.Rom!);

    /// <summary>The message coverage of each decoder that the device offers.</summary>
    public IEnumerable<(Operation Operation, MessageCoverage Messages)> MessageCoverages =>
        from entry in Tallies
        where entry.Value.Messages is not null
        select (entry.Key, entry.Value.Messages!);

    public RomCoverage? WorstRomCoverage =>
        RomCoverages.Select(entry => entry.Rom).MaxBy(rom => (rom.Missed, rom.Harmless));

    public long Planned => Tallies.Values.Sum(tally => tally.Planned);

    public long Answered => Tallies.Values.Sum(tally => tally.Answered);

    public long Mismatches => Tallies.Values.Sum(tally => tally.Mismatches);

    public long Skipped => Tallies.Values.Sum(tally => tally.Skipped);

    /// <summary>
    /// A mismatch remains a mismatch even if the link fails later. A pass needs at least one planned vector, and an
    /// answer to every planned vector.
    /// </summary>
    public Verdict Verdict
    {
        get
        {
            if (Mismatches > 0 || Failure is not null)
                return Verdict.Mismatch;
            bool isComplete = Error is null && Planned > 0 && Answered == Planned;
            return isComplete ? Verdict.Pass : Verdict.Error;
        }
    }

    /// <summary>The verdict on several devices together.</summary>
    public static Verdict WorstVerdict(IReadOnlyCollection<Verdict> verdicts)
    {
        if (verdicts.Contains(Verdict.Mismatch))
            return Verdict.Mismatch;
        return verdicts.Contains(Verdict.Error) || verdicts.Count == 0 ? Verdict.Error : Verdict.Pass;
    }

    public static VerificationResult For(Target target, Codebook book) =>
        new(target.Text, book) { Build = (target.IsBuiltFromSources, target.Sources) };

    /// <summary>
    /// Records the device's hello. The coverage so far is kept if the operations and visible stages are
    /// unchanged.
    /// </summary>
    public void RecordHello(Hello device)
    {
        bool isSame = Device is not null && (Device.Types, Device.Stages) == (device.Types, device.Stages);
        Device = device;
        foreach ((Operation operation, OperationTally tally) in Tallies)
        {
            if (isSame && tally.Rom is not null)
                continue;
            bool isOffered = device.Offers(operation);
            tally.Rom = isOffered ? new RomCoverage(Book!, operation, device.VisibleStages) : null;
            tally.Messages =
                isOffered && OperationSpec.Of(operation).Decoder is DecoderType kind ? new(Book!, kind) : null;
        }
    }

    /// <summary>
    /// Describes how many ROM bits could be wrong without causing a mismatch. Null if there are none.
    /// </summary>
    public string? DescribeMissedRomBits()
    {
        string[] counts =
        [
            .. from entry in RomCoverages
            where entry.Rom.Missed > 0
            select $"{entry.Rom.Missed} under {entry.Operation.Name()}",
        ];
        return counts.Length == 0
            ? null
            : $"of the {RomCoverages.First().Rom.Bits} ROM bits in use, "
                + $"the vectors miss {string.Join(" and ", counts)}";
    }

    /// <summary>Describes how many messages were never a decoder's expected answer. Null if there are none.</summary>
    public string? DescribeMissedMessages()
    {
        string[] counts =
        [
            .. from entry in MessageCoverages
            where entry.Messages.Missed > 0
            select $"{entry.Messages.Missed} under {entry.Operation.Name()}",
        ];
        return counts.Length == 0
            ? null
            : $"of the {Book!.Mapping.Messages} messages, the vectors miss {string.Join(" and ", counts)}";
    }

    public void Add(Mismatch mismatch)
    {
        Tallies[mismatch.Vector.Input.Operation].Mismatches++;
        if (FirstMismatches.Count == MaxFirstMismatches)
            return;
        FirstMismatches.Add(mismatch);
        Replay.AddFailed(mismatch.Vector);
    }
}
