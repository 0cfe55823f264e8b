using MathNet.Numerics.LinearAlgebra;

namespace SvcEmbedded.Simulation.Frames;

/// <summary>
/// Our reading of Elad's design: shrink the large entries of the Gram matrix, then reduce its rank to the number of
/// chips. The step lowers the mean of the large entries, but not necessarily the maximum.
/// </summary>
internal static class Elad
{
    // This fraction of the entries, the largest in magnitude, is multiplied by Shrinkage.
    private const double LargePart = 0.2;
    private const double Shrinkage = 0.95;

    public static Matrix<double> Step(Matrix<double> frame) => Frame.Nearest(ShrunkGram(frame), frame.RowCount);

    /// <summary>
    /// The Gram matrix with its large entries shrunk. Entries just below the threshold are capped, so that no entry
    /// overtakes a larger entry.
    /// </summary>
    public static Matrix<double> ShrunkGram(Matrix<double> frame)
    {
        Matrix<double> gram = Frame.Gram(frame);
        double[] sizes = Frame.PairSizes(gram);
        Array.Sort(sizes);
        double threshold = sizes[(int)((1 - LargePart) * sizes.Length)];
        double Shrunk(double size) => Math.Min(size, Shrinkage * Math.Max(size, threshold));
        return gram.MapIndexed((a, b, entry) => a == b ? 1 : Math.CopySign(Shrunk(Math.Abs(entry)), entry));
    }
}
