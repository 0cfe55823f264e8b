using System.Numerics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>
/// Turns a codeword into a burst's waveform, of mean power 2. A codeword is i0, q0, i1, q1, …, and only its signs
/// count. Time is in chips from the peak of i0.
/// </summary>
internal interface IModulation
{
    ModulationKind Kind { get; }

    /// <summary>The receiver's matched filter, of unit energy.</summary>
    Pulse MatchedPulse { get; }

    /// <summary>1 where I and Q peak together, and 2 where Q peaks half a chip after I.</summary>
    int SymbolsPerChip { get; }

    /// <summary>Whether the waveform depends on a modulation index.</summary>
    bool HasIndex => Kind == ModulationKind.Msk;

    /// <summary>The fraction of a burst's power that shows at the matched filter's output, on average.</summary>
    double FilterGain { get; }

    /// <summary>How far a burst's spectrum reaches on either side, in cycles per chip.</summary>
    double HalfWidth { get; }

    /// <summary>The root-mean-square width of a burst's spectrum, in cycles per chip.</summary>
    double RmsBandwidth { get; }

    /// <summary>The largest magnitude that the waveform of any codewords can have.</summary>
    double MaxAmplitude { get; }

    /// <summary>
    /// About how many independent complex values the matched filter's output has in so many chips of noise.
    /// </summary>
    double Dimensions(int chips) => chips / FilterGain;

    BurstTiming Timing(int chips);

    /// <summary>Adds a burst's value at one time to a sum, as an ideal transmitter sends it.</summary>
    void AddSample(ReadOnlySpan<short> codeword, double time, ref Complex sum);

    /// <summary>Writes a burst's samples, as a given radio sends it.</summary>
    /// <param name="codeword">The signs.</param>
    /// <param name="radio">How the radio differs from an ideal transmitter.</param>
    /// <param name="grid">The times of the samples.</param>
    /// <param name="samples">Takes the samples.</param>
    /// <param name="phasePerIndex">Takes the derivative of each sample's phase by the modulation index.</param>
    void Render(
        ReadOnlySpan<short> codeword,
        RadioTraits radio,
        SampleGrid grid,
        Span<Complex> samples,
        Span<double> phasePerIndex
    );
}

/// <summary>Evenly spaced times, in chips.</summary>
internal readonly record struct SampleGrid(double FirstTime, int SamplesPerChip)
{
    public double TimeOf(int sample) => FirstTime + ((double)sample / SamplesPerChip);

    /// <summary>The first sample that is not before a time.</summary>
    public int SampleAt(double time) => (int)Math.Ceiling((time - FirstTime) * SamplesPerChip);
}

/// <summary>The parts of a burst, in chips from the peak of i0.</summary>
/// <param name="Start">The time that transmit and receive give as the burst's <c>sample</c>.</param>
/// <param name="Length">The time from one burst to the next, where there is no gap.</param>
/// <param name="Support">The waveform, without a preamble, is 0 outside this span.</param>
/// <param name="Reliable">The span that every radio sends well.</param>
/// <param name="MaxPreambleChips">How far before the support a preamble may begin.</param>
internal sealed record BurstTiming(
    double Start,
    int Length,
    (double From, double To) Support,
    (double From, double To) Reliable,
    int MaxPreambleChips
);

/// <summary>How an FSK radio differs from an ideal MSK transmitter. The default is no difference.</summary>
/// <param name="IndexError">The modulation index minus 1/2.</param>
/// <param name="PreambleBits">The number of alternating bits before the FIFO's.</param>
/// <param name="PreambleEndsHigh">Whether the preamble's last bit is the higher tone.</param>
internal readonly record struct RadioTraits(double IndexError, int PreambleBits, bool PreambleEndsHigh)
{
    public double PreambleChips => (double)PreambleBits / Msk.BitsPerChip;
}
