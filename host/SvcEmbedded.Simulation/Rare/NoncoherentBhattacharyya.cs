using MathNet.Numerics;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The <see cref="Bhattacharyya"/> coefficient of two QPSK codewords, averaged over their relative phase:
/// exp(−chips / 2N0) · I0(|⟨x, x′⟩| / 2N0). Shared by all threads.
/// </summary>
internal sealed class NoncoherentBhattacharyya
{
    // I0 overflows near 713. From this argument up, two terms of its asymptotic series are accurate to 1e-6.
    private const double MinAsymptoticArgument = 300;

    private readonly double[] byOverlap;

    public NoncoherentBhattacharyya(QpskScheme scheme, double noisePower)
    {
        Scheme = scheme;
        int chips = scheme.Chips;
        double Of(int overlap) => Math.Exp(LogI0(Math.Sqrt(overlap) / (2 * noisePower)) - (chips / (2 * noisePower)));
        byOverlap = [.. Enumerable.Range(0, (chips * chips) + 1).Select(Of)];
    }

    public QpskScheme Scheme { get; }

    /// <summary>ln I0(x), the logarithm of the mean of exp(x·cos φ) over φ. It never exceeds x.</summary>
    public static double LogI0(double x) =>
        x < MinAsymptoticArgument
            ? Math.Log(SpecialFunctions.BesselI0(x))
            : x + Math.Log((1 + (1 / (8 * x))) / Math.Sqrt(2 * Math.PI * x));

    /// <summary>Writes each message's phase-averaged Bhattacharyya coefficient with the sent message.</summary>
    public void Fill(int sent, Span<double> row)
    {
        for (int message = 0; message < row.Length; message++)
            row[message] = byOverlap[Scheme.OverlapOf(sent, message)];
    }
}
