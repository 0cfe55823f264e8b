using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Verification;

/// <summary>
/// The vectors that reproduce a run's first mismatches, in the order in which the device answered them. A fault may
/// depend on earlier vectors, so the first mismatch keeps the run before it, and each later mismatch keeps one vector.
/// </summary>
internal sealed class FailureReplay
{
    // The maximum number of input and output values kept from before the first mismatch. The oldest vectors go first.
    private const int MaxLeadingValues = 1 << 20;

    private readonly Queue<TestVector> leading = [];
    private readonly List<TestVector> vectors = [];
    private int leadingValues;

    public IReadOnlyList<TestVector> Vectors => vectors;

    public void AddPassed(TestVector vector)
    {
        leading.Enqueue(vector);
        leadingValues += ValueCount(vector);
        while (leading.Count > 1 && (vectors.Count > 0 || leadingValues > MaxLeadingValues))
            leadingValues -= ValueCount(leading.Dequeue());
    }

    public void AddFailed(TestVector vector)
    {
        vectors.AddRange(leading);
        vectors.Add(vector);
        leading.Clear();
        leadingValues = 0;
    }

    private static int ValueCount(TestVector vector) => vector.Input.Block.Length + vector.Outputs.Length;
}
