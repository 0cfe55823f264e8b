using MathNet.Numerics.Distributions;

namespace SvcEmbedded.Radio.Planning;

/// <summary>What became of some simulated bursts.</summary>
/// <param name="Bursts">The bursts that were sent.</param>
/// <param name="Lost">The bursts for which no row has the right content and time.</param>
/// <param name="Wrong">The rows that belong to no burst.</param>
internal readonly record struct LossCount(long Bursts, long Lost, long Wrong)
{
    private const double TailProbability = 0.025;

    public double Share => (double)Lost / Bursts;

    /// <summary>The lower end of the share's 95% confidence interval, by Clopper and Pearson.</summary>
    public double Low => Lost == 0 ? 0 : Beta.InvCDF(Lost, Bursts - Lost + 1, TailProbability);

    /// <summary>The upper end of that interval.</summary>
    public double High => Lost == Bursts ? 1 : Beta.InvCDF(Lost + 1, Bursts - Lost, 1 - TailProbability);

    public static LossCount operator +(LossCount one, LossCount other) =>
        new(one.Bursts + other.Bursts, one.Lost + other.Lost, one.Wrong + other.Wrong);
}

/// <summary>The losses of bursts that overlap no other, at an SNR per chip in dB.</summary>
internal sealed record LossPoint(double SnrDb, LossCount Count);
