using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// A range of the vectors that a device can generate from a seed. docs/protocol.md specifies the generator.
/// </summary>
internal sealed record SeededVectors(Operation Operation, uint Seed, uint First, int Count)
{
    public IEnumerable<Stimulus> Inputs(Codebook book) =>
        Enumerable.Range(0, Count).Select(offset => Input(book, Seed + First + (uint)offset));

    private Stimulus Input(Codebook book, uint state)
    {
        state = (state ^ (state >> 16)) * 0x85EBCA6B;
        state = (state ^ (state >> 13)) * 0xC2B2AE35;
        state ^= state >> 16;
        return new Stimulus("seeded", Operation, OperationSpec.Of(Operation).DrawSeededInput(book, Draw));

        int Draw()
        {
            state = (state * 1_664_525) + 1_013_904_223;
            return (int)(state >> 16);
        }
    }
}
