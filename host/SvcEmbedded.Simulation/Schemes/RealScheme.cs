using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Schemes;

/// <summary>
/// A scheme whose codewords are r_a + j·r_b for two real sequences out of a list, at unit mean power.
/// </summary>
internal sealed class RealScheme : Scheme
{
    private readonly Support[] supports;
    private readonly float[][] sequences;
    private readonly ColumnCorrelator correlator;
    private readonly ColumnCorrelator powers;

    /// <param name="bits">The number of bits in a message.</param>
    /// <param name="columns">One column per sequence, at any common scale.</param>
    /// <param name="support">Gives the two sequences of a message.</param>
    public RealScheme(int bits, Matrix<double> columns, Func<int, Support> support)
        : base(bits, columns.RowCount)
    {
        supports = [.. Enumerable.Range(0, Messages).Select(support)];
        Vector<double> energies = columns.PointwiseMultiply(columns).ColumnSums();
        double scale = Math.Sqrt(Chips / supports.Average(pair => energies[pair.A] + energies[pair.B]));
        sequences = [.. columns.EnumerateColumns().Select(column => column.Select(x => (float)(x * scale)).ToArray())];
        double Sample(int chip, int column) => sequences[column][chip];
        correlator = new ColumnCorrelator(Chips, sequences.Length, Sample);
        powers = new ColumnCorrelator(Chips, sequences.Length, (chip, column) =>
            Sample(chip, column) * Sample(chip, column)
        );
    }

    /// <summary>The coherence of the matrix that the sequences are made from.</summary>
    public required double Coherence { get; init; }

    public override void Encode(ReadOnlySpan<ushort> messages, ComplexSamples x)
    {
        for (int block = 0; block < messages.Length; block++)
        {
            (int a, int b) = supports[messages[block]];
            sequences[a].CopyTo(x.I[(block * Chips)..]);
            sequences[b].CopyTo(x.Q[(block * Chips)..]);
        }
    }

    /// <summary>Re⟨z, x⟩ − |h∘x|²/2, which is a sum of one term for each rail.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ComputeMetrics(MatchedBlock z, Span<double> metrics)
    {
        Span<double> u = stackalloc double[correlator.Length];
        Span<double> v = stackalloc double[correlator.Length];
        Span<double> energies = stackalloc double[correlator.Length];
        correlator.Correlate(z.I, u);
        correlator.Correlate(z.Q, v);
        powers.Correlate(z.Gain, energies);
        for (int column = 0; column < sequences.Length; column++)
        {
            u[column] -= energies[column] / 2;
            v[column] -= energies[column] / 2;
        }

        for (int message = 0; message < supports.Length; message++)
            metrics[message] = u[supports[message].A] + v[supports[message].B];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ComputeBhattacharyya(int sent, Bhattacharyya bhattacharyya, Span<double> row)
    {
        double[][] onI = SquaredDistancesFrom(supports[sent].A);
        double[][] onQ = SquaredDistancesFrom(supports[sent].B);
        if (bhattacharyya.IsFading)
        {
            for (int message = 0; message < supports.Length; message++)
                row[message] = bhattacharyya.OfFadedChips(onI[supports[message].A], onQ[supports[message].B]);
            return;
        }

        // Without fading only the total distance matters, so the coefficient is an I factor times a Q factor.
        double Factor(double[] distances) => Math.Exp(bhattacharyya.LogPerChip(distances.Sum()));
        double[] iFactors = Array.ConvertAll(onI, Factor);
        double[] qFactors = Array.ConvertAll(onQ, Factor);
        for (int message = 0; message < supports.Length; message++)
            row[message] = iFactors[supports[message].A] * qFactors[supports[message].B];
    }

    /// <summary>The squared distance on each chip from the given sequence to every sequence.</summary>
    private double[][] SquaredDistancesFrom(int sequence)
    {
        float[] own = sequences[sequence];
        double[] To(float[] other)
        {
            var distances = new double[Chips];
            for (int chip = 0; chip < Chips; chip++)
                distances[chip] = (own[chip] - other[chip]) * (own[chip] - other[chip]);
            return distances;
        }

        return Array.ConvertAll(sequences, To);
    }
}
