using System.Numerics;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>
/// Measures the evidence for a subtracted burst in its own chips, in nats. Enough codewords explain any signal, and
/// each then seems well founded, since together they leave so little. So a group of overlapping bursts must pay for
/// each of its members: its evidence, dimensions · ln(energy with the group / energy left), is shared among them.
/// </summary>
internal sealed class EvidenceMeter(SubtractedBursts bursts, SymbolReader reader, IModulation modulation)
{
    /// <summary>A neighbour that shares less than this fraction of the chips is not part of a group.</summary>
    public const double MinOverlap = 0.25;

    /// <summary>The noise that all the bursts have left in a burst's chips.</summary>
    public NoiseEnergy Residual(BurstEstimate burst) => reader.NoiseIn(SymbolsOf(null, burst), burst.Explained);

    /// <summary>
    /// The lowest evidence per burst of any group with this burst in it. The weakest neighbours may be false, so they
    /// are also tried as part of the noise, and the best such trial counts.
    /// </summary>
    public double Evidence(BurstEstimate burst)
    {
        (Complex[] Symbols, double Overlap)[] neighbours =
        [
            .. from other in bursts.NeighboursOf(burst)
            let overlap = bursts.Overlap(other, burst.Time, burst.Frequency)
            where overlap >= MinOverlap
            orderby other.Explained
            select (SymbolsOf(other, burst), overlap),
        ];
        Complex[] left = SymbolsOf(null, burst);
        Complex[] own = SymbolsOf(burst, burst);
        double best = double.NegativeInfinity;
        for (int asNoise = 0; asNoise <= neighbours.Length; asNoise++)
        {
            // The weakest members add the least evidence, so only the groups that take them in order need be tried.
            Complex[] withGroup = Sum(left, own);
            double members = 1;
            double lowest = reader.Evidence(withGroup, left);
            foreach ((Complex[] symbols, double overlap) in neighbours[asNoise..])
            {
                withGroup = Sum(withGroup, symbols);
                members += overlap;
                lowest = Math.Min(lowest, reader.Evidence(withGroup, left) / members);
            }

            best = Math.Max(best, lowest);
            if (asNoise < neighbours.Length)
                left = Sum(left, neighbours[asNoise].Symbols);
        }

        return best;
    }

    /// <summary>The evidence that a burst's chips, with its neighbours subtracted, are a narrowband signal.</summary>
    public double NarrowbandEvidence(BurstEstimate burst)
    {
        Complex[] symbols = Sum(SymbolsOf(null, burst), SymbolsOf(burst, burst));
        return NarrowbandTest.Evidence([.. symbols.Where((_, index) => index % modulation.SymbolsPerChip == 0)]);
    }

    private static Complex[] Sum(Complex[] one, Complex[] other) => [.. one.Zip(other, Complex.Add)];

    /// <summary>
    /// A burst's waveform, or else the residual, as the matched filter of the measured burst sees it.
    /// </summary>
    private Complex[] SymbolsOf(BurstEstimate? source, BurstEstimate measured)
    {
        var symbols = new Complex[reader.Symbols];
        reader.Read(measured.Parameters, source?.Waveform, symbols);
        return symbols;
    }
}
