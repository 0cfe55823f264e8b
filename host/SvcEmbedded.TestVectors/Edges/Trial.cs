using SvcEmbedded.TestVectors.Coverage;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>A decoder's input. A site is one rail of one chip, and is 2·chip + rail in each array.</summary>
internal sealed record Block(short[] Y, short[] H);

/// <summary>A block with all its stages.</summary>
internal sealed record Trial(Block Block, int[] Matched, int Shift, Standings Standings)
{
    public int Message => Standings.Decision.Message;
}
