namespace SvcEmbedded.Radio.Output;

/// <summary>A burst, with what is known of the capture at its place.</summary>
/// <param name="Burst">The burst, or the first of several equal ones.</param>
/// <param name="Time">When it began, or null if only its place in the capture is known.</param>
/// <param name="CentreHz">The capture's centre frequency, if it is known.</param>
internal sealed record Row(Burst Burst, DateTimeOffset? Time, double? CentreHz)
{
    /// <summary>The number of bursts that the row stands for.</summary>
    public long Repeats { get; init; } = 1;
}
