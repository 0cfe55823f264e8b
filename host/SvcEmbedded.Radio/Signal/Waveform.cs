using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Radio.Signal;

/// <summary>How chips lie in a capture.</summary>
/// <param name="SampleRate">In samples a second.</param>
/// <param name="ChipRate">In chips a second.</param>
/// <param name="RollOff">That of the root-raised-cosine pulse.</param>
/// <param name="OffsetHz">How far above the capture's centre the bursts are meant to be.</param>
internal sealed record Waveform(double SampleRate, double ChipRate, double RollOff, double OffsetHz = 0)
{
    public const double DefaultRollOff = 0.35;

    private const int MinSamplesPerChip = 2;
    private const int MaxSamplesPerChip = 1_000_000;

    public double SamplesPerChip => SampleRate / ChipRate;

    /// <summary>How far a burst's spectrum reaches on either side.</summary>
    public double HalfWidthHz => (1 + RollOff) / 2 * ChipRate;

    /// <summary>Refuses rates and an offset with which a burst does not fit in the capture.</summary>
    public void Check()
    {
        if (SamplesPerChip is < MinSamplesPerChip or > MaxSamplesPerChip)
        {
            throw new InputException(
                $"the sample rate must be {MinSamplesPerChip} to {MaxSamplesPerChip} times the chip rate, "
                    + $"but {SampleRate} is {SamplesPerChip:G4} times {ChipRate}"
            );
        }

        double room = (SampleRate / 2) - HalfWidthHz;
        if (Math.Abs(OffsetHz) > room)
            throw new InputException($"at these rates a burst fits only within an --offset of {room:G6} Hz either way");
    }
}
