namespace SvcEmbedded.Harness.Verification;

/// <summary>Counts of the link errors that the run recovered from.</summary>
internal sealed record LinkCounters(long Retries = 0, long BadFrames = 0, long LateReplies = 0, long Resets = 0)
{
    public static LinkCounters operator +(LinkCounters a, LinkCounters b) =>
        new(a.Retries + b.Retries, a.BadFrames + b.BadFrames, a.LateReplies + b.LateReplies, a.Resets + b.Resets);
}
