using System.Numerics;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>Turns a codeword into a burst's waveform. Time is in chips from the first chip's peak.</summary>
internal interface IModulation
{
    /// <summary>The receiver's matched filter, of unit energy.</summary>
    Pulse MatchedPulse { get; }

    /// <summary>How far a burst's spectrum reaches on either side, in chip rates.</summary>
    double HalfWidth { get; }

    /// <summary>The largest magnitude that the waveform of any codewords can have.</summary>
    double MaxAmplitude { get; }

    /// <summary>
    /// Adds a burst's value at one time to a sum. The codeword is i0, q0, i1, q1, …; only signs count.
    /// </summary>
    void AddSample(ReadOnlySpan<short> codeword, double time, ref Complex sum);
}
