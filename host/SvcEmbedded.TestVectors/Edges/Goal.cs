namespace SvcEmbedded.TestVectors.Edges;

/// <summary>One fault that test-pattern generation tries to expose.</summary>
/// <param name="IsMetBy">Simulates the fault on a block, and tells whether a visible stage would change.</param>
/// <param name="Attempt">Draws random blocks that have a fair chance of exposing the fault.</param>
internal sealed record Goal(Func<Trial, bool> IsMetBy, Func<IEnumerable<Trial>> Attempt);

/// <summary>A list of target faults of one kind.</summary>
/// <param name="Name">The name of the vectors that are made for these faults, without its prefix.</param>
/// <param name="Goals">The faults that are not yet exposed.</param>
/// <param name="Choices">
/// The number of exposing blocks to compare. The block that exposes the most faults is kept.
/// </param>
internal sealed record Family(string Name, List<Goal> Goals, int Choices = 1)
{
    public int CountMetBy(Trial trial) => Goals.Count(goal => goal.IsMetBy(trial));

    public void DropThoseMetBy(Trial trial) => Goals.RemoveAll(goal => goal.IsMetBy(trial));
}
