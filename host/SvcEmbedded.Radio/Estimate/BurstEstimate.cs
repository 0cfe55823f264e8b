using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>What is known of a burst's place and shape, short of its gain.</summary>
/// <param name="Message">The codeword's message.</param>
/// <param name="Time">The peak of its first chip, in chips.</param>
/// <param name="Frequency">In cycles per chip.</param>
/// <param name="Radio">How its radio differs from an ideal transmitter.</param>
internal readonly record struct BurstParameters(int Message, double Time, double Frequency, RadioTraits Radio);

/// <summary>A codeword fitted to the baseband by least squares.</summary>
/// <param name="parameters">The best fit.</param>
/// <param name="decision">The fixed-point decoder's decision, at this time and frequency.</param>
/// <param name="waveform">The fitted burst, as baseband samples.</param>
internal sealed class BurstEstimate(BurstParameters parameters, Decision decision, SampleBlock waveform)
{
    public BurstParameters Parameters => parameters;

    public double Time => parameters.Time;

    public double Frequency => parameters.Frequency;

    public Decision Decision => decision;

    public SampleBlock Waveform => waveform;

    /// <summary>The energy that the burst accounts for.</summary>
    public required double Explained { get; init; }

    /// <summary>The burst's energy per chip.</summary>
    public required double Power { get; init; }

    /// <summary>What the fit left in the burst's chips. The gain has used up one of them.</summary>
    public required NoiseEnergy Residual { get; init; }

    /// <summary>In nats, the evidence against white noise of any level, from the burst's own chips.</summary>
    public required double OwnEvidence { get; init; }
}
