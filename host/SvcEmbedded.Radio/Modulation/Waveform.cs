using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>How bursts appear in a capture.</summary>
/// <param name="Modulation">The shape of a burst.</param>
/// <param name="SampleRate">In samples per second.</param>
/// <param name="ChipRate">In chips per second.</param>
/// <param name="OffsetHz">The bursts' nominal frequency, from the capture's centre.</param>
internal sealed record Waveform(IModulation Modulation, double SampleRate, double ChipRate, double OffsetHz = 0)
{
    private const int MinSamplesPerSymbol = 2;
    private const int MaxSamplesPerChip = 1_000_000;

    public double SamplesPerChip => SampleRate / ChipRate;

    /// <summary>How far a burst's spectrum reaches on either side.</summary>
    public double HalfWidthHz => Modulation.HalfWidth * ChipRate;

    /// <summary>Refuses rates and an offset with which a burst does not fit in the capture.</summary>
    public void Check()
    {
        int minSamplesPerChip = MinSamplesPerSymbol * Modulation.SymbolsPerChip;
        if (SamplesPerChip < minSamplesPerChip || SamplesPerChip > MaxSamplesPerChip)
        {
            throw new InputException(
                $"the sample rate must be {minSamplesPerChip} to {MaxSamplesPerChip} times the chip rate, "
                    + $"but {SampleRate} is {SamplesPerChip:G4} times {ChipRate}"
                    + (Modulation.SymbolsPerChip > 1 ? ", which is half the bit rate" : "")
            );
        }

        double room = (SampleRate / 2) - HalfWidthHz;
        if (Math.Abs(OffsetHz) > room)
            throw new InputException($"at these rates a burst fits only within an --offset of {room:G6} Hz either way");
    }
}
