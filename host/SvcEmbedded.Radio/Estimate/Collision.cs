using SvcEmbedded.Radio.Detect;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>Where the collision resolver searches, and how hard.</summary>
/// <param name="Centre">The doubtful candidate that shows the collision.</param>
/// <param name="Reach">Bursts are sought within this many burst lengths of the centre.</param>
/// <param name="Width">Bursts are sought within this many cycles per chip of the centre.</param>
/// <param name="BeamWidths">The beams to try, in order, until one is decisive.</param>
/// <param name="NeedsFullSolution">Whether a set of bursts counts only if it leaves no candidate at all.</param>
internal sealed record Collision(Candidate Centre, double Reach, double Width, int[] BeamWidths, bool NeedsFullSolution)
{
    /// <summary>In cycles per chip.</summary>
    public const double MaxWidth = 0.75;

    public static Collision Ordinary(Candidate centre) =>
        new(centre, Reach: 1, MaxWidth, BeamWidths: [1, 4, 24], NeedsFullSolution: false);

    /// <summary>For when there is work to spare.</summary>
    public static Collision Thorough(Candidate centre) => Ordinary(centre) with { BeamWidths = [1, 4, 24, 96] };

    /// <summary>
    /// What looks like a burst's distortion may also be other bursts that began with it. A quick search tells.
    /// </summary>
    public static Collision Coincident(Candidate centre) =>
        new(centre, Reach: 0.2, Width: 0, BeamWidths: [3], NeedsFullSolution: true);
}
