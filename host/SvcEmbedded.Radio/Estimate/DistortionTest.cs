using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Tells what a faulty transmitter or an echo has left of a strong burst from other bursts under it. Distortion begins
/// and ends with its burst. Other senders start at other times, so they show on one side of the burst or the other.
/// </summary>
internal sealed class DistortionTest(SubtractedBursts bursts, BandMonitor monitor, BurstTiming timing)
{
    // The chips that are examined on each side, and their distance from the burst.
    private const int SideChips = 6;
    private const double GuardChips = 0.5;

    // A side is quiet below this multiple of the noise floor, plus this fraction of the distortion.
    private const double MaxSideOverFloor = 2;
    private const double MaxSideOverDistortion = 0.1;

    // Distortion has at least this multiple of the noise floor.
    private const double MinDistortionOverFloor = 2;

    // Distortion lies within this many cycles per chip of its burst's frequency.
    private const double MaxSeparation = 0.4;

    // The fraction of its length that a candidate, and a ghost, must share with the distorted burst.
    private const double MinCandidateOverlap = 0.25;
    private const double MinGhostOverlap = 0.75;

    /// <summary>Whether a candidate lies in the distortion of a stronger burst.</summary>
    public bool IsDistortion(Candidate candidate) =>
        bursts.All.Any(burst =>
            burst.Explained > candidate.Explained
            && bursts.Overlap(burst, candidate.Time, candidate.Frequency) > MinCandidateOverlap
            && Math.Abs(burst.Frequency - candidate.Frequency) < MaxSeparation
            && IsConfined(burst, burst.Time)
        );

    /// <summary>
    /// Whether a subtracted burst has only fitted part of a stronger burst's distortion, and left the rest.
    /// </summary>
    public bool IsGhost(BurstEstimate ghost) =>
        bursts.All.Any(burst =>
            burst.Explained > ghost.Explained
            && bursts.Overlap(burst, ghost.Time, ghost.Frequency) > MinGhostOverlap
            && Math.Abs(burst.Frequency - ghost.Frequency) < MaxSeparation
            && IsConfined(burst, ghost.Time)
        );

    /// <summary>
    /// Whether the residual is loud in a burst, and quiet outside both it and a burst at another time.
    /// </summary>
    private bool IsConfined(BurstEstimate burst, double otherTime)
    {
        int band = monitor.Bank.BandOf(burst.Frequency);
        double floor = monitor.FloorAt(burst.Time, band);
        double start = Math.Min(burst.Time, otherTime) + timing.Start;
        double end = Math.Max(burst.Time, otherTime) + timing.Start + timing.Length;
        double before = monitor.MeanPower(start - 1 - GuardChips - SideChips, SideChips, band);
        double inside = monitor.MeanPower(burst.Time + timing.Start, timing.Length, band);
        double after = monitor.MeanPower(end + GuardChips, SideChips, band);
        return inside > MinDistortionOverFloor * floor
            && Math.Max(before, after) < (MaxSideOverFloor * floor) + (MaxSideOverDistortion * inside);
    }
}
