namespace SvcEmbedded.TestVectors.Edges;

/// <summary>One mistake to expose.</summary>
/// <param name="IsMetBy">Simulates the mistake on a block, and tells whether the device would show it.</param>
/// <param name="Attempt">Draws blocks that have a fair chance to.</param>
internal sealed record Goal(Func<Trial, bool> IsMetBy, Func<IEnumerable<Trial>> Attempt);

/// <summary>Mistakes of one kind.</summary>
/// <param name="Name">What the vectors that are made for them are called.</param>
/// <param name="Goals">Those that are not yet met.</param>
/// <param name="Choices">Where one block can meet many goals, the number of blocks to choose the best from.</param>
internal sealed record Family(string Name, List<Goal> Goals, int Choices = 1)
{
    public int CountMetBy(Trial trial) => Goals.Count(goal => goal.IsMetBy(trial));

    public void DropThoseMetBy(Trial trial) => Goals.RemoveAll(goal => goal.IsMetBy(trial));
}
