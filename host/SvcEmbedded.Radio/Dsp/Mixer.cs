using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>Scales a capture's samples, undoes a mirrored spectrum, and brings one frequency to 0.</summary>
/// <param name="frequency">In cycles per sample.</param>
/// <param name="isMirrored">Whether to conjugate the samples first.</param>
internal sealed class Mixer(double frequency, bool isMirrored)
{
    // The oscillator is computed afresh at multiples of this index, so rounding errors do not build up.
    private const int RestartSamples = 1024;

    private readonly Complex step = Trig.Phasor(-frequency);
    private Complex oscillator;

    public SampleBuffer Output { get; } = new();

    /// <summary>Takes I and Q interleaved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, double scale)
    {
        double scaleOfQ = isMirrored ? -scale : scale;
        for (int i = 0; i < values.Length; i += 2)
        {
            var sample = new Complex(scale * values[i], scaleOfQ * values[i + 1]);
            if (frequency != 0)
            {
                oscillator =
                    Output.End % RestartSamples == 0 ? Trig.Phasor(-frequency * Output.End) : oscillator * step;
                sample *= oscillator;
            }

            Output.Add(sample);
        }
    }
}
