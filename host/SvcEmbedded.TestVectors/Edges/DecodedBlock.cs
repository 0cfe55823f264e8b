using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// A decoder's input: samples y and channel estimate h. A site is one rail (I or Q) of one chip, and has the index
/// 2·chip + rail in each array.
/// </summary>
internal sealed record InputBlock(short[] Y, short[] H);

/// <summary>An input block with the fault-free values of all its stages.</summary>
internal sealed record DecodedBlock(InputBlock InputBlock, int[] Matched, int Shift, SearchState Search)
{
    public int Message => Search.Decision.Message;
}
