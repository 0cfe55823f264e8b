using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>QPSK: each chip's I and Q signs weight one root-raised-cosine pulse.</summary>
internal sealed class Qpsk(double rollOff) : IModulation
{
    public const double DefaultRollOff = 0.35;

    public ModulationKind Kind => ModulationKind.Qpsk;

    public Pulse MatchedPulse { get; } = RootRaisedCosine.Create(rollOff);

    public int SymbolsPerChip => 1;

    public double FilterGain => 1;

    public double HalfWidth => (1 + rollOff) / 2;

    public double RmsBandwidth => 0.33;

    public double MaxAmplitude =>
        Math.Sqrt(2)
        * Enumerable.Range(0, Pulse.StepsPerChip).Max(step => SumOfMagnitudes((double)step / Pulse.StepsPerChip));

    public BurstTiming Timing(int chips)
    {
        (double, double) support = (-MatchedPulse.Reach, chips - 1 + MatchedPulse.Reach);
        return new BurstTiming(Start: 0, Length: chips, support, Reliable: support, MaxPreambleChips: 0);
    }

    public void AddSample(ReadOnlySpan<short> codeword, double time, ref Complex sum)
    {
        int first = (int)Math.Max(0, Math.Ceiling(time - MatchedPulse.Reach));
        int last = (int)Math.Min((codeword.Length / 2) - 1, Math.Floor(time + MatchedPulse.Reach));
        for (int chip = first; chip <= last; chip++)
            sum += MatchedPulse.At(time - chip) * Symbol(codeword, chip);
    }

    /// <remarks>On the grid, every chip has the same samples of the pulse. The grid must cover the support.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Render(
        ReadOnlySpan<short> codeword,
        RadioTraits radio,
        SampleGrid grid,
        Span<Complex> samples,
        Span<double> phasePerIndex
    )
    {
        int first = grid.SampleAt(-MatchedPulse.Reach);
        Span<double> pulse = phasePerIndex[..(2 * MatchedPulse.Reach * grid.SamplesPerChip)];
        MatchedPulse.Sample(grid.TimeOf(first), grid.SamplesPerChip, pulse);
        samples.Clear();
        Span<Vector128<double>> sums = MemoryMarshal.Cast<Complex, Vector128<double>>(samples);
        for (int chip = 0; 2 * chip < codeword.Length; chip++)
        {
            Complex symbol = Symbol(codeword, chip);
            var signs = Vector128.Create(symbol.Real, symbol.Imaginary);
            Span<Vector128<double>> under = sums.Slice(first + (chip * grid.SamplesPerChip), pulse.Length);
            for (int k = 0; k < pulse.Length; k++)
                under[k] += signs * pulse[k];
        }

        // QPSK has no index, so this span served as working memory.
        phasePerIndex.Clear();
    }

    private static Complex Symbol(ReadOnlySpan<short> codeword, int chip) =>
        new(Math.Sign(codeword[2 * chip]), Math.Sign(codeword[(2 * chip) + 1]));

    /// <summary>The worst case of one rail at a time between two chips: every pulse adds with the same sign.</summary>
    private double SumOfMagnitudes(double time) =>
        Enumerable
            .Range(-MatchedPulse.Reach, 2 * MatchedPulse.Reach)
            .Sum(chip => Math.Abs(MatchedPulse.At(chip + time)));
}
