using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>
/// The unquantised matched filter output of one block: z = conj(h)∘y, and the gains |h|². The likelihoods of the
/// messages depend on nothing else.
/// </summary>
internal sealed class MatchedBlock(int chips)
{
    public double[] I { get; } = new double[chips];

    public double[] Q { get; } = new double[chips];

    public double[] Gain { get; } = new double[chips];

    public double TotalGain { get; private set; }

    /// <summary>|z|².</summary>
    public double Energy()
    {
        double sum = 0;
        for (int chip = 0; chip < chips; chip++)
            sum += (I[chip] * I[chip]) + (Q[chip] * Q[chip]);
        return sum;
    }

    /// <summary>Loads a block with h = 1, for a decoder with no channel estimate.</summary>
    public void Load(ComplexSamples y, int block)
    {
        ReadOnlySpan<float> yi = y.I[(block * chips)..];
        ReadOnlySpan<float> yq = y.Q[(block * chips)..];
        for (int chip = 0; chip < chips; chip++)
        {
            I[chip] = yi[chip];
            Q[chip] = yq[chip];
            Gain[chip] = 1;
        }

        TotalGain = chips;
    }

    public void Load(ComplexSamples y, ComplexSamples h, int block)
    {
        int first = block * chips;
        ReadOnlySpan<float> yi = y.I[first..];
        ReadOnlySpan<float> yq = y.Q[first..];
        ReadOnlySpan<float> hi = h.I[first..];
        ReadOnlySpan<float> hq = h.Q[first..];
        double total = 0;
        for (int chip = 0; chip < chips; chip++)
        {
            double a = hi[chip];
            double b = hq[chip];
            I[chip] = (a * yi[chip]) + (b * yq[chip]);
            Q[chip] = (a * yq[chip]) - (b * yi[chip]);
            double gain = (a * a) + (b * b);
            Gain[chip] = gain;
            total += gain;
        }

        TotalGain = total;
    }
}
