using SvcEmbedded.Model;
using SvcEmbedded.Radio.Estimate;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;

namespace SvcEmbedded.Radio;

/// <summary>Turns what a receiver has estimated, in chips, into the units of the capture.</summary>
internal static class BurstRow
{
    private const double MaxSnrDb = 60;

    /// <param name="burst">The burst's time, frequency and radio.</param>
    /// <param name="decision">The fixed-point decoder's decision.</param>
    /// <param name="power">The burst's energy per chip.</param>
    /// <param name="noise">The power per chip of its noise and distortion.</param>
    /// <param name="waveform">The modulation, the rates and the nominal frequency.</param>
    /// <param name="timing">The parts of a burst.</param>
    public static Burst Of(
        BurstParameters burst,
        Decision decision,
        double power,
        double noise,
        Waveform waveform,
        BurstTiming timing
    ) =>
        new(
            Sample: Math.Max(0, (long)Math.Round((burst.Time + timing.Start) * waveform.SamplesPerChip)),
            decision,
            OffsetHz: waveform.OffsetHz + (burst.Frequency * waveform.ChipRate),
            SnrDb: Math.Min(MaxSnrDb, 10 * Math.Log10(power / noise)),
            LevelDb: 10 * Math.Log10(power),
            Index: waveform.Modulation.HasIndex ? Msk.NominalIndex + burst.Radio.IndexError : null
        );
}
