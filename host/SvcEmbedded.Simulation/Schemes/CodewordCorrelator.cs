using System.Runtime.CompilerServices;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>
/// Computes the complex inner products of a block with every codeword. Each thread needs an instance.
/// </summary>
internal sealed class CodewordCorrelator(QpskScheme scheme)
{
    private readonly double[] real = new double[scheme.Messages];
    private readonly double[] imaginary = new double[scheme.Messages];
    private readonly double[] energies = new double[scheme.Messages];
    private readonly MatchedBlock rotated = new(scheme.Chips);

    /// <summary>The squared magnitude of each message's inner product.</summary>
    public Span<double> Energies => energies;

    /// <summary>
    /// Correlates a block with every codeword. A QPSK scheme's metric is the real part of the inner product, so the
    /// metric of −j·z is the imaginary part.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correlate(MatchedBlock z)
    {
        for (int chip = 0; chip < scheme.Chips; chip++)
        {
            rotated.I[chip] = z.Q[chip];
            rotated.Q[chip] = -z.I[chip];
        }

        scheme.ComputeMetrics(z, real);
        scheme.ComputeMetrics(rotated, imaginary);
        for (int message = 0; message < energies.Length; message++)
            energies[message] = (real[message] * real[message]) + (imaginary[message] * imaginary[message]);
    }

    public double Real(int message) => real[message];

    /// <summary>Finds the message with the largest energy. The lowest message wins a tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FindStrongest()
    {
        (int Message, double Energy) best = (0, -1);
        for (int message = 0; message < energies.Length; message++)
        {
            if (energies[message] > best.Energy)
                best = (message, energies[message]);
        }

        return best.Message;
    }
}
