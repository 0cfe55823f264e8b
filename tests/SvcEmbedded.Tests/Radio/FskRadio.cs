using System.Numerics;
using MathNet.Numerics;

namespace SvcEmbedded.Tests.Radio;

/// <summary>A plain FSK modulator, in closed form. It takes the FIFO's bytes, and knows nothing of codewords.</summary>
/// <param name="Index">The modulation index.</param>
/// <param name="Bt">The Gaussian filter's bandwidth-time product. A large value is no filter.</param>
/// <param name="Preamble">The bits before the FIFO's, as 0s and 1s.</param>
/// <param name="RampBits">The time in which the power rises and falls.</param>
/// <param name="CutBits">How much of the last bit is lost.</param>
internal sealed record FskRadio(
    double Index = 0.5,
    double Bt = 0.5,
    string Preamble = "",
    double RampBits = 1e-9,
    double CutBits = 0
)
{
    private const int FilterReachBits = 3;

    /// <summary>A burst of unit power, as a function of the time in chips from the FIFO's first bit.</summary>
    public Func<double, Complex> Waveform(Codebook book, int message) =>
        Waveform(Transmitter.EncodeFifo(book, message));

    /// <summary>The same for any bytes.</summary>
    public Func<double, Complex> Waveform(byte[] fifo)
    {
        string bits = Preamble + string.Concat(fifo.Select(value => $"{value:B8}"));
        int[] turnedBefore = new int[bits.Length + 1];
        for (int bit = 0; bit < bits.Length; bit++)
            turnedBefore[bit + 1] = turnedBefore[bit] + (bits[bit] == '1' ? 1 : -1);
        return time =>
        {
            double bitTime = (2 * time) + Preamble.Length;
            double amplitude = Math.Clamp(Math.Min(bitTime, bits.Length - CutBits - bitTime) / RampBits, 0, 1);
            int first = (int)Math.Clamp(bitTime - FilterReachBits - 1, 0, bits.Length);
            double turned = turnedBefore[first];
            for (int bit = first; amplitude > 0 && bit < Math.Min(bits.Length, bitTime + FilterReachBits); bit++)
                turned += (bits[bit] == '1' ? 1 : -1) * (SmoothRamp(bitTime - bit) - SmoothRamp(bitTime - bit - 1));
            return Complex.FromPolarCoordinates(amplitude, Math.PI * Index * turned);
        };
    }

    /// <summary>The integral of a step that has passed the Gaussian filter. Time is in bits.</summary>
    private double SmoothRamp(double time)
    {
        double deviation = Math.Sqrt(Math.Log(2)) / (Math.Tau * Bt);
        double x = time / deviation;
        if (Math.Abs(x) > 6)
            return Math.Max(0, time);
        return (time * (1 + SpecialFunctions.Erf(x / Math.Sqrt(2))) / 2)
            + (deviation * Math.Exp(-x * x / 2) / Math.Sqrt(Math.Tau));
    }
}
