using System.Numerics;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>What a modelled chip put on the air. It knows nothing of codewords.</summary>
/// <param name="Bits">Every bit in the order of sending, the preamble included. True is the higher tone.</param>
/// <param name="PreambleBits">The number of bits before the FIFO's first.</param>
/// <param name="BitRate">Bits a second.</param>
/// <param name="DeviationHz">The distance from the carrier to each tone.</param>
/// <param name="Bt">The Gaussian filter's BT, or null for no filter.</param>
internal sealed record FskBurst(bool[] Bits, int PreambleBits, double BitRate, double DeviationHz, double? Bt)
{
    private const int StepsPerBit = 64;
    private const int FilterHalfSteps = 2 * StepsPerBit;

    public double Index => 2 * DeviationHz / BitRate;

    /// <summary>Complex samples of unit size, from the start of the first bit to the end of the last.</summary>
    public Complex[] Waveform(double sampleRate)
    {
        double[] phases = Phases();
        var samples = new Complex[(int)(Bits.Length * sampleRate / BitRate) + 1];
        for (int n = 0; n < samples.Length; n++)
        {
            double position = n * BitRate / sampleRate * StepsPerBit;
            int step = Math.Min((int)position, phases.Length - 2);
            samples[n] = Complex.FromPolarCoordinates(1, double.Lerp(phases[step], phases[step + 1], position - step));
        }

        return samples;
    }

    /// <summary>The phase in radians before each time step, and after the last.</summary>
    private double[] Phases()
    {
        double[] taps = FilterTaps();
        int steps = Bits.Length * StepsPerBit;
        var phases = new double[steps + 1];
        for (int step = 0; step < steps; step++)
        {
            double tone = 0;
            for (int tap = 0; tap < taps.Length; tap++)
            {
                int source = step + tap - (taps.Length / 2);
                if (source >= 0 && source < steps)
                    tone += Bits[source / StepsPerBit] ? taps[tap] : -taps[tap];
            }

            phases[step + 1] = phases[step] + (Math.Tau * tone * DeviationHz / BitRate / StepsPerBit);
        }

        return phases;
    }

    private double[] FilterTaps()
    {
        if (Bt is not double bt)
            return [1];
        double sigmaSteps = StepsPerBit * Math.Sqrt(Math.Log(2)) / (Math.Tau * bt);
        double[] taps =
        [
            .. Enumerable
                .Range(-FilterHalfSteps, (2 * FilterHalfSteps) + 1)
                .Select(step => Math.Exp(-step * step / (2 * sigmaSteps * sigmaSteps))),
        ];
        double sum = taps.Sum();
        return [.. taps.Select(tap => tap / sum)];
    }
}
