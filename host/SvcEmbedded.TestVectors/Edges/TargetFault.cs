namespace SvcEmbedded.TestVectors.Edges;

/// <summary>One fault that test-pattern generation tries to expose.</summary>
/// <param name="IsExposedBy">Simulates the fault on a block, and tells whether a visible stage would change.</param>
/// <param name="DrawBlocks">Draws random blocks that have a fair chance of exposing the fault.</param>
internal sealed record TargetFault(Func<DecodedBlock, bool> IsExposedBy, Func<IEnumerable<DecodedBlock>> DrawBlocks);

/// <summary>A list of target faults of one kind.</summary>
/// <param name="Name">The name of the vectors that are made for these faults, without its prefix.</param>
/// <param name="Faults">The faults that are not yet exposed.</param>
/// <param name="BestOf">
/// The number of exposing blocks to compare. The block that exposes the most faults is kept.
/// </param>
internal sealed record FaultList(string Name, List<TargetFault> Faults, int BestOf = 1)
{
    public int CountExposedBy(DecodedBlock decoded) => Faults.Count(fault => fault.IsExposedBy(decoded));

    public void DropExposedBy(DecodedBlock decoded) => Faults.RemoveAll(fault => fault.IsExposedBy(decoded));
}
