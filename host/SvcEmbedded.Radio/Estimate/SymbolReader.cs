using System.Numerics;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>Reads the matched filter's output at each symbol of a burst, with the burst's frequency undone.</summary>
internal sealed class SymbolReader
{
    // Rounding leaves about this fraction of the energy even where the fit is perfect.
    private const double MinResidual = 1e-7;

    // The parts whose noise levels may differ, and the price of that freedom in nats.
    private const int MaxParts = 3;
    private const int MinPartChips = 6;
    private const double PartsPrice = 2;

    private readonly Baseband residual;
    private readonly MatchedFilter filter;
    private readonly int reach;
    private readonly int chips;
    private readonly int symbolsPerChip;
    private readonly Complex[] window;

    public SymbolReader(Baseband residual, IModulation modulation, int chips)
    {
        this.residual = residual;
        this.chips = chips;
        ResidualDimensions = Math.Max(1, modulation.Dimensions(chips) - 1);
        symbolsPerChip = modulation.SymbolsPerChip;
        reach = modulation.MatchedPulse.Reach;
        filter = new MatchedFilter(modulation.MatchedPulse, residual.SamplesPerChip, symbolsPerChip);
        window = new Complex[((chips + (2 * reach)) * residual.SamplesPerChip) + 1];
    }

    /// <summary>The independent complex values in what a fit leaves. The fit's gain has used up one.</summary>
    public double ResidualDimensions { get; }

    public int Symbols => symbolsPerChip * chips;

    /// <summary>
    /// The symbols of the residual, or of a block if one is given. The phase is relative to the burst's time.
    /// </summary>
    public void Read(BurstParameters burst, SampleBlock? block, Span<Complex> symbols)
    {
        int rate = residual.SamplesPerChip;
        long first = (long)Math.Floor((burst.Time - reach) * rate);
        if (block is null)
            residual.Samples.CopyTo(first, window);
        else
            block.CopyTo(first, window);
        double position = (burst.Time * rate) - first;
        Trig.Rotate(window, -burst.Frequency / rate, Trig.Phasor(burst.Frequency / rate * position));
        filter.Run(window, position, symbols);
    }

    /// <summary>
    /// In nats, the evidence for a signal against white noise of any level. The level may also differ between the parts
    /// of the burst, at a price, since another signal may cover only some of them.
    /// </summary>
    /// <param name="withSignal">The symbols with the signal.</param>
    /// <param name="left">The symbols without the signal.</param>
    public double Evidence(ReadOnlySpan<Complex> withSignal, ReadOnlySpan<Complex> left)
    {
        static double Gain(ReadOnlySpan<Complex> before, ReadOnlySpan<Complex> after)
        {
            double energy = Trig.Energy(before);
            return energy > 0 ? Math.Log(energy / Math.Max(Trig.Energy(after), MinResidual * energy)) : 0;
        }

        double whole = ResidualDimensions * Gain(withSignal, left);
        int parts = Math.Min(MaxParts, chips / MinPartChips);
        double inParts = -PartsPrice;
        for (int part = 0; part < parts; part++)
        {
            Range range = (part * Symbols / parts)..((part + 1) * Symbols / parts);
            inParts += (((ResidualDimensions + 1) / parts) - 1) * Gain(withSignal[range], left[range]);
        }

        return Math.Max(whole, inParts);
    }

    /// <summary>The noise in the symbols that a fit has left. The fit's gain has used up one chip.</summary>
    /// <param name="symbols">The symbols, less the burst.</param>
    /// <param name="explained">The burst's energy.</param>
    public NoiseEnergy NoiseIn(ReadOnlySpan<Complex> symbols, double explained)
    {
        return new NoiseEnergy(
            Math.Max(Trig.Energy(symbols) / symbolsPerChip, MinResidual * explained),
            Math.Max(1, chips - 1)
        );
    }
}
