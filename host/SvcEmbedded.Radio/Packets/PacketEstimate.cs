using SvcEmbedded.Radio.Detect;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Estimate;

namespace SvcEmbedded.Radio.Packets;

/// <summary>A run of codewords as long as a packet, fitted to the baseband. It may have failed the CRC.</summary>
internal sealed class PacketEstimate
{
    /// <summary>The likeliest message of each codeword.</summary>
    public required int[] Messages { get; init; }

    /// <summary>The payload, or null if no likely messages pass the CRC.</summary>
    public required byte[]? Payload { get; init; }

    /// <summary>Whether it is a part of a longer packet. It then stays as it is, and gets no try of the CRC.</summary>
    public bool IsFragment { get; set; }

    /// <summary>The track at the start of each codeword.</summary>
    public required TrackState[] States { get; init; }

    /// <summary>The track at the end of the last codeword.</summary>
    public required TrackState End { get; init; }

    /// <summary>The fitted packet, as baseband samples. Each codeword is scaled by its probability.</summary>
    public required SampleBlock Waveform { get; init; }

    /// <summary>The surest codeword, from which the packet can be tracked again.</summary>
    public required Candidate Anchor { get; init; }

    /// <summary>The mean power per chip that the fit has left.</summary>
    public required double Noise { get; init; }

    /// <summary>The boundary before the first codeword, in chips.</summary>
    public double Time => States[0].Time;

    /// <summary>In cycles per chip.</summary>
    public double Frequency => States[States.Length / 2].CyclesPerChip;

    /// <summary>The mean energy per chip.</summary>
    public double Power => States.Average(state => 2 * state.Amplitude * state.Amplitude);

    /// <summary>Whether a signal at a frequency, in cycles per chip, may disturb the packet.</summary>
    public bool IsNear(double frequency) => Math.Abs(frequency - Frequency) < SubtractedBursts.MaxSeparation;
}
