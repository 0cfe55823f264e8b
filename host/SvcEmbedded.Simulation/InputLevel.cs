using SvcEmbedded.Model;

namespace SvcEmbedded.Simulation;

/// <summary>Checks whether an input level is high enough for the sample width.</summary>
internal static class InputLevel
{
    // Rounding noise has a power of 1/12 LSB², which is about 1% of the power of a signal of this many LSBs RMS.
    private const double MinRmsSteps = 3;

    // Narrow samples gain more from a high level than they lose to clipping.
    private const int MaxNarrowBits = 6;
    private const double NarrowLevelDbfs = -6;
    private const double WideLevelDbfs = -12;
    private const double MinGainDb = 3;

    /// <summary>The RMS amplitude of I or of Q, in quantiser steps (LSBs).</summary>
    public static double RmsSteps(Profile profile, double levelDbfs) =>
        (profile.SampleLimit + 1) * Math.Pow(10, levelDbfs / 20) / Math.Sqrt(2);

    /// <summary>A level in dBFS that loses less to rounding, or null if the given level is adequate.</summary>
    public static double? SuggestLevel(Profile profile, double levelDbfs)
    {
        double suitable = profile.SampleBits <= MaxNarrowBits ? NarrowLevelDbfs : WideLevelDbfs;
        bool isWasteful = RmsSteps(profile, levelDbfs) < MinRmsSteps && levelDbfs <= suitable - MinGainDb;
        return isWasteful ? suitable : null;
    }
}
