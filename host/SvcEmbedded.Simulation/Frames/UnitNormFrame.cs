using MathNet.Numerics.LinearAlgebra;
using SvcEmbedded.Analysis;
using SvcEmbedded.Simulation.Link;

namespace SvcEmbedded.Simulation.Frames;

/// <summary>
/// Operations on unit-norm frames, shared by the real-valued designs. A frame is a real matrix with one row per chip
/// and columns of unit norm. Each design starts from a Gaussian frame, and repeats a step that brings the Gram matrix
/// nearer to the identity.
/// </summary>
internal static class UnitNormFrame
{
    // The operations allowed for one design. A step takes about columns³ operations.
    private const long OperationBudget = 300_000_000;
    private const int MinSteps = 50;
    private const int MaxSteps = 1000;

    /// <summary>Iterates a design's step, and returns the frame with the lowest coherence seen.</summary>
    public static Matrix<double> Design(
        Func<Matrix<double>, Matrix<double>> step,
        int chips,
        int columns,
        ulong seed,
        CancellationToken cancel
    )
    {
        Matrix<double> start = Gaussian(chips, columns, seed);

        // With no more columns than chips, the columns can be orthogonal and no search is needed.
        if (columns <= chips)
            return start.QR().Q;

        Matrix<double> frame = start;
        (Matrix<double> UnitNormFrame, double Coherence) best = (start, Coherence(start));
        long steps = Math.Clamp(OperationBudget / ((long)columns * columns * columns), MinSteps, MaxSteps);
        for (int done = 0; done < steps; done++)
        {
            cancel.ThrowIfCancellationRequested();
            frame = NormaliseColumns(step(frame));
            double coherence = Coherence(frame);
            if (coherence < best.Coherence)
                best = (frame, coherence);
        }

        // A Gram matrix fixes a frame only up to a rotation. A random rotation spreads each column over all chips,
        // which gives diversity under fading.
        return Gaussian(chips, chips, ~seed).QR().Q * best.UnitNormFrame;
    }

    public static Matrix<double> Gaussian(int chips, int columns, ulong seed)
    {
        var random = new RandomStream();
        var samples = new ComplexSamples(chips * columns);
        random.Restart(seed, point: 0, chunk: 0);
        random.DrawGaussian(samples, power: 1);
        return NormaliseColumns(
            CreateMatrix.Dense(chips, columns, (chip, column) => samples[(column * chips) + chip].Real)
        );
    }

    public static Matrix<double> Gram(Matrix<double> frame) => frame.Transpose() * frame;

    /// <summary>The magnitudes of the inner products of all pairs of columns.</summary>
    public static double[] PairMagnitudes(Matrix<double> gram)
    {
        var magnitudes = new double[gram.RowCount * (gram.RowCount - 1) / 2];
        int pair = 0;
        for (int b = 1; b < gram.RowCount; b++)
        {
            for (int a = 0; a < b; a++)
                magnitudes[pair++] = Math.Abs(gram[a, b]);
        }

        return magnitudes;
    }

    public static double Coherence(Matrix<double> frame) => PairMagnitudes(Gram(frame)).Max();

    /// <summary>
    /// Clips the off-diagonal entries at the Welch bound, and sets the diagonal to 1. The rank is left free.
    /// </summary>
    public static Matrix<double> ClipToWelchBound(Matrix<double> gram, int chips)
    {
        double welch = GramHistogram.WelchBound(chips, gram.ColumnCount);
        return gram.MapIndexed((a, b, entry) => a == b ? 1 : Math.Clamp(entry, -welch, welch));
    }

    /// <summary>The frame whose Gram matrix is nearest to a symmetric matrix.</summary>
    public static Matrix<double> Nearest(Matrix<double> gram, int chips) =>
        Factor(gram, chips, eigenvalue => Math.Sqrt(Math.Max(0, eigenvalue)));

    /// <summary>
    /// The tight frame whose Gram matrix is nearest to a symmetric matrix, up to a scale factor. A tight frame's rows
    /// are orthogonal and of equal norm.
    /// </summary>
    public static Matrix<double> NearestTight(Matrix<double> gram, int chips) => Factor(gram, chips, _ => 1);

    /// <summary>
    /// Builds one row for each of the largest eigenvalues: the eigenvector, scaled by a function of the eigenvalue.
    /// </summary>
    private static Matrix<double> Factor(Matrix<double> gram, int chips, Func<double, double> scale)
    {
        var decomposition = gram.Evd(Symmetricity.Symmetric);
        int first = gram.RowCount - chips;
        double Entry(int chip, int column) =>
            scale(decomposition.EigenValues[first + chip].Real) * decomposition.EigenVectors[column, first + chip];
        return CreateMatrix.Dense(chips, gram.RowCount, Entry);
    }

    /// <summary>Normalises the columns with Math.Sqrt, which rounds identically on every machine.</summary>
    private static Matrix<double> NormaliseColumns(Matrix<double> matrix)
    {
        Vector<double> norms = matrix.PointwiseMultiply(matrix).ColumnSums().Map(Math.Sqrt);
        return matrix.MapIndexed((_, column, entry) => entry / norms[column]);
    }
}
