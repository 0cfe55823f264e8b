using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>A vector's input.</summary>
/// <param name="Name">The kind of case, for people.</param>
/// <param name="Operation">What to do.</param>
/// <param name="Block">The operation's inputs one after another, as the 16-bit words of its request.</param>
internal sealed record Stimulus(string Name, Operation Operation, short[] Block)
{
    public static Stimulus Encode(string name, int message) => new(name, Operation.Encode, [(short)message]);

    public static Stimulus Fifo(string name, int message) => new(name, Operation.Fifo, [(short)message]);

    /// <summary>A blind decoder is not given h.</summary>
    public static Stimulus Decode(string name, DecoderType kind, ReadOnlySpan<short> y, ReadOnlySpan<short> h) =>
        new(name, OperationSpec.OperationFor(kind), DecoderBackEnd.TakesChannel(kind) ? [.. y, .. h] : [.. y]);
}

/// <summary>An input, with the outputs of its operation's stages as <see cref="StageLayout"/> places them.</summary>
internal sealed record TestVector(Stimulus Input, int[] Outputs);

/// <summary>
/// Vectors that can be enumerated repeatedly without being held in memory, and their count per operation.
/// </summary>
internal sealed record VectorSource(IEnumerable<TestVector> Vectors, IReadOnlyDictionary<Operation, long> Counts)
{
    public static VectorSource Of(IEnumerable<TestVector> vectors)
    {
        TestVector[] held = [.. vectors];
        long Count(Operation operation) => held.LongCount(vector => vector.Input.Operation == operation);
        return new VectorSource(held, OperationSpec.All.ToDictionary(operation => operation, Count));
    }
}
