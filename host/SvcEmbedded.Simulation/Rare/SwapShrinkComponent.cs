using System.Numerics;
using System.Runtime.InteropServices;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Link;
using SvcEmbedded.Simulation.Schemes;

namespace SvcEmbedded.Simulation.Rare;

/// <summary>
/// The mixture component that biases a block toward signals that are not codewords, to reach the failures that maximum
/// likelihood does not have. In a swap, any column at any phase displaces a sent column, because matching pursuit ranks
/// by magnitude. In a shrink, a sent column is so weak that it drops off the shortlist or the block is erased.
/// <para>
/// A perturbation adds to the sent codeword a multiple of each of its two columns and of one third column. So its
/// Bhattacharyya coefficient needs only the inner products of three columns, and its likelihood needs only the block's
/// correlations with those columns. All shrinks are equally probable, and each swap has a probability proportional to
/// its Bhattacharyya coefficient.
/// </para>
/// </summary>
/// <param name="scheme">The codebook.</param>
/// <param name="bhattacharyya">The Bhattacharyya coefficients of the channel.</param>
/// <param name="swapProbability">The fraction of all blocks to bias toward swaps.</param>
/// <param name="shrinkProbability">The fraction of all blocks to bias toward shrinks.</param>
/// <param name="leastSquares">
/// Whether the decoder fits complex coefficients, and so ignores both the phase and the energy that the other sent
/// column explains.
/// </param>
internal sealed class SwapShrinkComponent(
    SvcScheme scheme,
    Bhattacharyya bhattacharyya,
    double swapProbability,
    double shrinkProbability,
    bool leastSquares
) : MixtureComponent
{
    private const int ShrinkSteps = 6;

    // When both rails shrink, each loses this fraction of a single rail's loss, which keeps the distance about equal.
    private const double BothRailsFraction = 0.7;

    // A perturbation is dropped if its importance is below this fraction of the mean importance of its family.
    private const double MinImportance = 0.01;

    // The first two phases, 1 and −1, are the only phases that can confuse a decoder that knows the coefficients.
    private const int RealPhases = 2;

    private static readonly Complex OnI = QpskScheme.Amplitude;
    private static readonly Complex OnQ = Complex.ImaginaryOne * QpskScheme.Amplitude;
    private static readonly int[] RotationsInDegrees = [25, -25, 55, -55, 90, -90, 125, -125, 155, -155];
    private static readonly Complex[] Phases = [1, -1, .. RotationsInDegrees.Select(UnitPhasor)];

    private readonly SpreadingMatrix matrix = scheme.Book.Matrix;
    private readonly List<Perturbation> perturbations = [];
    private readonly List<double> cumulative = [];
    private readonly List<Perturbation> family = [];
    private readonly ComplexSamples competitor = new(scheme.Chips);

    // This factor times the inner product of two columns is the least-squares coefficient of one column on the other.
    private readonly double projectionScale = leastSquares ? 1.0 / scheme.Chips : 0;
    private Support sent;

    public override void Prepare(int message) => BuildPerturbations(message);

    /// <summary>
    /// Builds a message's perturbations, and returns the sum of the swaps' Bhattacharyya coefficients.
    /// </summary>
    public double BuildPerturbations(int message)
    {
        sent = scheme.Supports[message];
        Probability = 0;
        perturbations.Clear();
        cumulative.Clear();
        AddShrinks();
        CommitFamily(shrinkProbability, _ => 1);
        if (swapProbability > 0)
            AddSwaps();
        return CommitFamily(swapProbability, perturbation => perturbation.Coefficient);
    }

    public override void Bias(BlockBatch batch, int block, RandomStream random)
    {
        Perturbation perturbation = perturbations[
            ImportancePlan.PickIndex(CollectionsMarshal.AsSpan(cumulative), random.NextDouble())
        ];
        for (int chip = 0; chip < matrix.Chips; chip++)
        {
            Complex sample =
                ((OnI + perturbation.A) * matrix[chip, sent.A])
                + ((OnQ + perturbation.B) * matrix[chip, sent.B])
                + (perturbation.J * matrix[chip, perturbation.Column]);
            competitor.I[chip] = (float)sample.Real;
            competitor.Q[chip] = (float)sample.Imaginary;
        }

        bhattacharyya.Bias(batch, block, competitor, fadeOnly: false);
    }

    public override double DensityRatio(BlockBatch batch, int block, MatchedBlock z)
    {
        ColumnCorrelator correlator = scheme.Correlator;
        Span<double> u = stackalloc double[correlator.Length];
        Span<double> v = stackalloc double[correlator.Length];
        Span<double> withA = stackalloc double[correlator.Length];
        Span<double> withB = stackalloc double[correlator.Length];
        correlator.Correlate(z.I, u);
        correlator.Correlate(z.Q, v);
        correlator.ComputeGramRow(z, sent.A, withA);
        correlator.ComputeGramRow(z, sent.B, withB);

        // Subtracting the signal leaves the correlations of the noise.
        for (int j = 0; j < u.Length; j++)
        {
            u[j] -= withA[j] * QpskScheme.Amplitude;
            v[j] -= withB[j] * QpskScheme.Amplitude;
        }

        // Half the log-likelihood ratio of x + δ to x is (Re⟨n, h∘δ⟩ − |h∘δ|²/2) / N0.
        double sum = 0;
        foreach ((Complex a, Complex b, Complex c, int j, double own, double probability) in perturbations)
        {
            double along =
                Phasor.Dot(a, new(u[sent.A], v[sent.A]))
                + Phasor.Dot(b, new(u[sent.B], v[sent.B]))
                + Phasor.Dot(c, new(u[j], v[j]));
            double halfEnergy =
                (z.TotalGain * (Phasor.Dot(a, a) + Phasor.Dot(b, b) + Phasor.Dot(c, c)) / 2)
                + (Phasor.Dot(a, b) * withA[sent.B])
                + (Phasor.Dot(a, c) * withA[j])
                + (Phasor.Dot(b, c) * withB[j]);
            sum += probability / own * Math.Exp((along - halfEnergy) / bhattacharyya.NoisePower);
        }

        return sum;
    }

    private static Complex UnitPhasor(int degrees) => Complex.FromPolarCoordinates(1, double.DegreesToRadians(degrees));

    /// <summary>
    /// Adds the shrinks. Half way to a shrink, one rail has lost from 1/7 to 6/7 of its amplitude, or both rails have
    /// lost <see cref="BothRailsFraction"/> times as much.
    /// </summary>
    private void AddShrinks()
    {
        int ab = matrix.InnerProduct(sent.A, sent.B);
        ColumnProducts own = new(sent.A, ab, matrix.Chips, ab);
        for (int step = 1; step <= ShrinkSteps; step++)
        {
            double loss = -2.0 * step / (ShrinkSteps + 1);
            AddToFamily(loss * OnI, -loss * OnI * ab * projectionScale, 0, own);
            AddToFamily(-loss * OnQ * ab * projectionScale, loss * OnQ, 0, own);
            AddToFamily(BothRailsFraction * loss * OnI, BothRailsFraction * loss * OnQ, 0, own);
        }
    }

    /// <summary>Adds the swaps: each column j, at each phase, in place of column A and in place of column B.</summary>
    private void AddSwaps()
    {
        int ab = matrix.InnerProduct(sent.A, sent.B);
        ReadOnlySpan<Complex> phases = Phases.AsSpan(0, leastSquares ? Phases.Length : RealPhases);
        for (int j = 0; j < scheme.Book.Mapping.Columns; j++)
        {
            int aj = matrix.InnerProduct(sent.A, j);
            int bj = matrix.InnerProduct(sent.B, j);
            ColumnProducts third = new(j, ab, aj, bj);
            foreach (Complex phase in phases)
            {
                if (j != sent.A)
                    AddToFamily(-OnI, -OnI * ((phase * bj) - ab) * projectionScale, OnI * phase, third);
                if (j != sent.B)
                    AddToFamily(-OnQ * ((phase * aj) - ab) * projectionScale, -OnQ, OnQ * phase, third);
            }
        }
    }

    /// <summary>Adds a perturbation to the current family, given the multiples of its three columns.</summary>
    private void AddToFamily(Complex a, Complex b, Complex c, ColumnProducts products)
    {
        // The inner products give the number of chips with each pattern of signs, relative to column A's sign.
        (int column, int ab, int aj, int bj) = products;
        double log = 0;
        for (int s = -1; s <= 1; s += 2)
        {
            for (int t = -1; t <= 1; t += 2)
            {
                Complex difference = a + (b * s) + (c * t);
                int chips = (matrix.Chips + (s * ab) + (t * aj) + (s * t * bj)) / 4;
                log += chips * bhattacharyya.LogPerChip(Phasor.Dot(difference, difference));
            }
        }

        double own = Math.Exp(log);
        if (own > ImportancePlan.MinCoefficient)
            family.Add(new Perturbation(a, b, c, column, own, Probability: 0));
    }

    /// <summary>
    /// Divides a probability among the current family in proportion to importance, and drops the negligible members.
    /// Returns the family's total importance.
    /// </summary>
    private double CommitFamily(double probability, Func<Perturbation, double> importance)
    {
        double total = family.Sum(importance);
        foreach (Perturbation perturbation in family)
        {
            if (importance(perturbation) < MinImportance * total / family.Count)
                continue;
            perturbations.Add(perturbation with { Probability = probability * importance(perturbation) / total });
            Probability += perturbations[^1].Probability;
            cumulative.Add(Probability);
        }

        family.Clear();
        return total;
    }

    /// <summary>A third column j, and the inner products among j and the two sent columns A and B.</summary>
    private readonly record struct ColumnProducts(int Column, int AB, int AJ, int BJ);

    /// <summary>The sent codeword plus δ = A·c_a + B·c_b + J·c_column.</summary>
    private readonly record struct Perturbation(
        Complex A,
        Complex B,
        Complex J,
        int Column,
        double Coefficient,
        double Probability
    );
}
