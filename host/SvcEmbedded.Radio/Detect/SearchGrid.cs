using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Radio.Detect;

/// <summary>
/// The times and frequencies at which bursts are sought: two starts per symbol, and three frequencies per cycle over a
/// burst. It also holds the gate, which keeps the search out of cells that have too little energy to hold a burst.
/// </summary>
internal sealed class SearchGrid
{
    /// <summary>Far enough above the smallest float for the search's products. It is 300 dB below full scale.</summary>
    public const float MinEnergy = 1e-30f;

    // A gapless train of bursts could be taken for the noise floor, so the gate opens for one burst's length in so
    // many.
    private const int ProbePeriod = 256;

    private readonly BandMonitor monitor;
    private readonly Thresholds thresholds;
    private readonly float filterGain;
    private readonly (double Frequency, Complex[] Derotation)[][] points;

    public SearchGrid(IModulation modulation, BandMonitor monitor, Thresholds thresholds)
    {
        this.monitor = monitor;
        this.thresholds = thresholds;
        SymbolsPerChip = modulation.SymbolsPerChip;
        filterGain = (float)modulation.FilterGain;
        CellChips = (double)Lanes.Count / monitor.OutputsPerChip;
        CellOutputs = (monitor.OutputsPerChip * thresholds.Chips) + Lanes.Count;
        double width = monitor.Bank.BandWidth;
        Frequencies = Math.Max(1, (int)Math.Ceiling(width / Thresholds.FrequencyStep(thresholds.Chips)));
        points =
        [
            .. monitor.Bank.Centres.Select(centre =>
                Enumerable.Range(0, Frequencies).Select(step => Point(centre, step)).ToArray()
            ),
        ];

        (double, Complex[]) Point(double centre, int step)
        {
            double frequency = centre + (width * (((step + 0.5) / Frequencies) - 0.5));
            Complex[] derotation = [.. Enumerable.Repeat(Complex.One, SymbolsPerChip * thresholds.Chips)];
            Trig.Rotate(derotation, -frequency / SymbolsPerChip, gain: 1);
            return (frequency, derotation);
        }
    }

    public int SymbolsPerChip { get; }

    /// <summary>The number of frequencies in a cell.</summary>
    public int Frequencies { get; }

    /// <summary>The time from one cell to the next, in chips.</summary>
    public double CellChips { get; }

    /// <summary>The number of filter outputs that the bursts of a cell cover.</summary>
    public int CellOutputs { get; }

    /// <summary>
    /// A band's frequencies in cycles per chip, each with the factors that undo it at a burst's symbols.
    /// </summary>
    public (double Frequency, Complex[] Derotation)[] PointsOf(int band) => points[band];

    public double TimeOf(Cell cell, int lane) => (double)((cell.Number * Lanes.Count) + lane) / monitor.OutputsPerChip;

    public float FloorAt(Cell cell) => monitor.FloorAt(cell.Number * CellChips, cell.Band);

    /// <summary>About the most energy that a codeword could explain in a cell, or 0 where the gate is shut.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="followsBurst">
    /// Whether a burst has just ended. Among bursts, an unsteady floor shuts no gate.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Bound(Cell cell, bool followsBurst)
    {
        float energy = Lanes.Max(Energy(monitor.Bank.Outputs[cell.Band], cell.Number * Lanes.Count));
        long probeCells = (long)(thresholds.Chips / CellChips) + 2;
        bool isOpen =
            energy * filterGain > FloorAt(cell) * thresholds.GateEnergy
            || cell.Number % (ProbePeriod * probeCells) < probeCells
            || (followsBurst && !monitor.LevelAt(cell.Number * CellChips, cell.Band).IsSteady);
        return isOpen && energy > MinEnergy ? energy : 0;
    }

    /// <summary>For each start of a cell, the energy of the burst that would give the filter's output there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float> Energy(SampleBuffer filtered, long first)
    {
        ReadOnlySpan<float> real = filtered.Real(first, CellOutputs);
        ReadOnlySpan<float> imaginary = filtered.Imaginary(first, CellOutputs);
        Vector256<float> ofReal = Vector256<float>.Zero;
        Vector256<float> ofImaginary = Vector256<float>.Zero;
        for (nuint k = 0; k < (nuint)(real.Length - Lanes.Count); k += RailCorrelator.OutputsPerSymbol)
        {
            Vector256<float> i = Vector256.LoadUnsafe(in real[0], k);
            Vector256<float> q = Vector256.LoadUnsafe(in imaginary[0], k);
            ofReal += i * i;
            ofImaginary += q * q;
        }

        return (ofReal + ofImaginary) / (SymbolsPerChip * filterGain);
    }
}
