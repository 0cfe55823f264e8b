using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Edges;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// Turns vectors into requests, compares each reply with the expected outputs, and counts the replies in the result.
/// </summary>
internal sealed class ReplyChecker(Codebook book, Hello device, VerificationResult result, IProgress<string>? progress)
{
    private const int VectorsBetweenReports = 16;

    // Enough for the standard vectors of the largest codebook.
    private const int MaxPassedInputs = 40_000;

    private readonly StageLayout layout = new(book);

    /// <summary>
    /// The first decoder inputs that the device answered correctly. They rule out ROM bits as the cause of a mismatch.
    /// </summary>
    public List<Stimulus> PassedInputs { get; } = [];

    public Payloads Payloads { get; } = new(book, device);

    /// <summary>
    /// Creates the request for a vector. Pass false for counted if a seeded batch has already counted the vector.
    /// </summary>
    public DeviceRequest CreateRequest(TestVector vector, long index, bool counted)
    {
        Stimulus input = vector.Input;
        bool wasWrong = false;
        return new DeviceRequest(
            (int)input.Operation,
            Payloads.Request(input),
            Payloads.ReplyParts(input.Operation),
            () => Mismatch.Describe(index, input),
            Check
        );

        void Check(byte[] reply, bool isFirst)
        {
            Mismatch? mismatch = Mismatch.Find(index, vector, Payloads.ParseReply(vector, reply), layout);
            if (isFirst && counted)
            {
                CountAnswered(input.Operation, 1);
                RecordCoverage(vector);
            }

            if (isFirst && mismatch is null)
                result.Replay.AddPassed(vector);
            bool isDecoder = OperationSpec.Of(input.Operation).Decoder is not null;
            if (isFirst && mismatch is null && isDecoder && PassedInputs.Count < MaxPassedInputs)
                PassedInputs.Add(input);
            if (mismatch is not null && !wasWrong)
            {
                wasWrong = true;
                result.Add(mismatch);
            }
        }
    }

    /// <summary>Creates a diagnostic request, whose reply is neither compared nor counted.</summary>
    public DeviceRequest CreateProbe(TestVector vector, Action<int[]> onOutputs) =>
        new(
            (int)vector.Input.Operation,
            Payloads.Request(vector.Input),
            Payloads.ReplyParts(vector.Input.Operation),
            () => "a vector that looks for a wrong ROM bit",
            (reply, _) => onOutputs(Payloads.ParseReply(vector, reply))
        );

    /// <summary>Adds an answered vector to the operation's coverage.</summary>
    public void RecordCoverage(TestVector vector)
    {
        OperationTally tally = result.Tallies[vector.Input.Operation];
        tally.HasEdgeCases |= vector.Input.Name.StartsWith(
            BoundaryVectorGenerator.NamePrefix,
            StringComparison.Ordinal
        );
        tally.HasOrderCases |= vector.Input.Name == OrderVectors.Name;
        tally.Rom!.Add(vector);
        tally.Messages?.Add(layout.Slot(vector.Input.Operation, Stage.Message).Slice(vector.Outputs)[0]);
    }

    public void CountAnswered(Operation operation, int vectors)
    {
        OperationTally tally = result.Tallies[operation];
        long reportsBefore = tally.Answered / VectorsBetweenReports;
        tally.Answered += vectors;
        if (tally.Answered / VectorsBetweenReports > reportsBefore)
            progress?.Report($"{result.Answered} of {result.Planned} vectors answered, {result.Mismatches} wrong");
    }
}
