using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// Checks vectors that the device generates from a seed, by comparing digests, and bisects a batch whose digest is
/// wrong.
/// </summary>
internal sealed class SeededRun(
    Codebook book,
    DeviceSession session,
    ReplyChecker checker,
    VerificationResult result,
    LinkSettings settings
)
{
    private const int FirstBatchSize = 4;
    private const int MaxBatchSize = 4096;

    private readonly VectorMaker model = new(book);
    private readonly TimeSpan batchTime = settings.RetryAfter / 4;

    private bool IsKnownWrong => result.Mismatches > 0 || result.Failure is not null;

    /// <summary>
    /// Runs batches until the count is reached or a mismatch is known. The batch size doubles until a batch takes a
    /// quarter of the retry interval beyond the link's own latency, and halves above that.
    /// </summary>
    public void Run(Operation operation, long count, TestPlan plan)
    {
        uint seed = (uint)SeededRandom.Mix(plan.Seed + ((ulong)operation << 56));
        int size = FirstBatchSize;
        TimeSpan quickest = TimeSpan.MaxValue;
        long first = 0;
        while (first < count && !IsKnownWrong && !plan.Stop.IsCancellationRequested)
        {
            var batch = new SeededVectors(operation, seed, (uint)first, (int)Math.Min(size, count - first));
            TimeSpan start = session.Now;
            bool agrees = DigestMatches(batch);
            TimeSpan taken = session.Now - start;
            quickest = taken < quickest ? taken : quickest;
            size = taken - quickest < batchTime ? Math.Min(MaxBatchSize, 2 * size) : Math.Max(1, size / 2);
            first += batch.Count;
            checker.CountAnswered(operation, batch.Count);
            if (!agrees)
                Bisect(batch);
            else if (result.Tallies[operation] is { Rom.Missed: > 0 } or { Messages.Missed: > 0 })
                RecordCoverage(batch);
        }
    }

    private void RecordCoverage(SeededVectors batch)
    {
        foreach (TestVector vector in model.RunAll(batch.Inputs(book)))
            checker.RecordCoverage(vector);
    }

    /// <summary>
    /// Whether the device's digest of a batch is right. A wrong digest is recorded at once, so the failure remains even
    /// if the link dies during bisection.
    /// </summary>
    private bool DigestMatches(SeededVectors batch)
    {
        string range = $"seed {batch.Seed}, first {batch.First}, count {batch.Count}";
        string name = $"seeded {batch.Operation.Name()} vectors ({range})";
        byte[] expected = checker.Payloads.Digest(model.RunAll(batch.Inputs(book)));
        bool agrees = true;
        session.Exchange([
            new DeviceRequest(
                Frame.SeededType,
                Payloads.Request(batch),
                [("digest", expected.Length)],
                () => name,
                Check
            ),
        ]);
        return agrees;

        void Check(byte[] digest, bool _)
        {
            if (digest.SequenceEqual(expected))
                return;
            agrees = false;
            result.Failure = $"the digest of {name} is wrong";
        }
    }

    /// <summary>
    /// Bisects a wrong batch down to one vector, and sends that vector in full to compare its stages.
    /// </summary>
    private void Bisect(SeededVectors batch)
    {
        while (batch.Count > 1)
        {
            SeededVectors half = batch with { Count = batch.Count / 2 };
            SeededVectors rest = batch with
            {
                First = batch.First + (uint)half.Count,
                Count = batch.Count - half.Count,
            };
            batch = DigestMatches(half) ? rest : half;
        }

        Stimulus input = batch.Inputs(book).Single();
        session.Exchange([checker.CreateRequest(model.Run(input), batch.First, counted: false)]);
        if (result.Mismatches > 0)
        {
            result.Failure = null;
            return;
        }

        result.Tallies[batch.Operation].Mismatches++;
        result.Failure +=
            $", yet vector {batch.First} is right when sent in full: "
            + "the fault comes and goes, or is in the device's generator or digest. "
            + OperationSpec.Of(input.Operation).Preview(input);
    }
}
