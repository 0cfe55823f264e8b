using System.Numerics;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The mixture component for blocks that a blind decoder gets right but erases, because too much of the energy is
/// orthogonal to the codeword. In units of the noise, let u be the block's complex projection on the codeword, and W
/// the orthogonal energy. The block is erased when W − slope·|u|² is positive, where the threshold sets the slope. This
/// component applies exponential tilting to W − slope·|u|² until its mean is zero. The noise stays Gaussian: the
/// orthogonal noise grows, and u shrinks.
/// </summary>
internal sealed class BlindErasureComponent : MixtureComponent
{
    private const double TiltTolerance = 1e-5;

    private readonly int chips;
    private readonly double noisePower;
    private readonly double tilt;

    // The mean of u without tilting, and the factor by which tilting divides the mean and the variance of u.
    private readonly double signal;
    private readonly double shrink;

    public BlindErasureComponent(int threshold, int chips, double noisePower, double probability)
    {
        this.chips = chips;
        this.noisePower = noisePower;
        Probability = probability;
        signal = Math.Sqrt(chips / noisePower);
        double cosine = threshold / 256.0;
        double slope = (1 / (cosine * cosine)) - 1;
        double MeanAt(double trialTilt)
        {
            double divisor = 1 + (trialTilt * slope);
            double along = (signal * signal / (divisor * divisor)) + (1 / divisor);
            return ((chips - 1) / (1 - trialTilt)) - (slope * along);
        }

        // Bisection: the mean rises with the tilt. Any tilt is unbiased, so a few binary digits of the root suffice.
        for (double digit = 0.5; digit > TiltTolerance; digit /= 2)
            tilt += MeanAt(tilt + digit) < 0 ? digit : 0;
        shrink = 1 + (tilt * slope);
    }

    /// <summary>Does nothing: the tilt is the same for all codewords.</summary>
    public override void Prepare(int message) { }

    public override void Bias(BlockBatch batch, int block, RandomStream random)
    {
        int first = block * chips;
        Complex along = 0;
        for (int k = first; k < first + chips; k++)
            along += batch.Noise[k] * Complex.Conjugate(batch.H[k] * batch.X[k]) / chips;

        // Both projections are in units of the received codeword h∘x.
        Complex newAlong = (1 / shrink) - 1 + (along / Math.Sqrt(shrink));
        double orthogonalGain = 1 / Math.Sqrt(1 - tilt);
        for (int k = first; k < first + chips; k++)
        {
            Complex arriving = batch.H[k] * batch.X[k];
            batch.Noise[k] = (orthogonalGain * (batch.Noise[k] - (along * arriving))) + (newAlong * arriving);
        }
    }

    public override double DensityRatio(BlockBatch batch, int block, MatchedBlock z)
    {
        Complex u = 0;
        for (int chip = 0; chip < chips; chip++)
            u += new Complex(z.I[chip], z.Q[chip]) * Complex.Conjugate(batch.X[(block * chips) + chip]);
        u /= Math.Sqrt(chips * noisePower);

        double orthogonalEnergy = (z.Energy() / noisePower) - Phasor.Dot(u, u);
        double logOffCodeword = ((chips - 1) * Math.Log(1 - tilt)) + (tilt * orthogonalEnergy);
        Complex plain = u - signal;
        Complex tilted = u - (signal / shrink);
        double logAlong = Math.Log(shrink) + Phasor.Dot(plain, plain) - (shrink * Phasor.Dot(tilted, tilted));
        return Probability * Math.Exp(logOffCodeword + logAlong);
    }
}
