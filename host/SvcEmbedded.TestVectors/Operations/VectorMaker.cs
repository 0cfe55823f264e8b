using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>Runs inputs through the model and records every stage. For one thread at a time.</summary>
/// <param name="book">The codebook.</param>
/// <param name="wrongBits">To model a faulty device, its wrong ROM bits, each listed once.</param>
internal sealed class VectorMaker(Codebook book, IReadOnlyList<(int Chip, int Column)>? wrongBits = null)
{
    private const int BatchSize = 64;

    private readonly Dictionary<Operation, OperationRunner> runners = [];

    public TestVector Decode(string name, DecoderType kind, ReadOnlySpan<short> y, ReadOnlySpan<short> h) =>
        Run(Stimulus.Decode(name, kind, y, h));

    /// <summary>Makes one vector with the scalar code.</summary>
    public TestVector Run(Stimulus input) => new(input, RunnerOf(input.Operation).Run(input));

    /// <summary>Makes many vectors in batches, keeping their order.</summary>
    public IEnumerable<TestVector> RunAll(IEnumerable<Stimulus> inputs) => inputs.Chunk(BatchSize).SelectMany(RunBatch);

    private TestVector[] RunBatch(Stimulus[] batch)
    {
        var vectors = new TestVector[batch.Length];
        foreach (
            IGrouping<Operation, int> positions in Enumerable
                .Range(0, batch.Length)
                .GroupBy(position => batch[position].Operation)
        )
        {
            int[][] outputs = RunnerOf(positions.Key).RunBatch([.. positions.Select(position => batch[position])]);
            foreach ((int index, int position) in positions.Index())
                vectors[position] = new TestVector(batch[position], outputs[index]);
        }

        return vectors;
    }

    private OperationRunner RunnerOf(Operation operation)
    {
        if (!runners.TryGetValue(operation, out OperationRunner? runner))
        {
            runner = OperationSpec.Of(operation).MakeRunner(book, wrongBits ?? []);
            runners.Add(operation, runner);
        }

        return runner;
    }
}
