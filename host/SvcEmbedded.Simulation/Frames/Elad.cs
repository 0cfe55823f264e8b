using MathNet.Numerics.LinearAlgebra;

namespace SvcEmbedded.Simulation.Frames;

/// <summary>
/// Our reading of Elad's design: shrink the large entries of the Gram matrix, then reduce its rank to the number of
/// chips. The step lowers the mean of the large entries, but not necessarily the maximum.
/// </summary>
internal static class Elad
{
    // This fraction of the entries, the largest in magnitude, is multiplied by Shrinkage.
    private const double ShrunkFraction = 0.2;
    private const double Shrinkage = 0.95;

    public static Matrix<double> Step(Matrix<double> frame) => UnitNormFrame.Nearest(ShrunkGram(frame), frame.RowCount);

    /// <summary>
    /// The Gram matrix with its large entries shrunk. Entries just below the threshold are capped, so that no entry
    /// overtakes a larger entry.
    /// </summary>
    public static Matrix<double> ShrunkGram(Matrix<double> frame)
    {
        Matrix<double> gram = UnitNormFrame.Gram(frame);
        double[] magnitudes = UnitNormFrame.PairMagnitudes(gram);
        Array.Sort(magnitudes);
        double threshold = magnitudes[(int)((1 - ShrunkFraction) * magnitudes.Length)];
        double Shrunk(double magnitude) => Math.Min(magnitude, Shrinkage * Math.Max(magnitude, threshold));
        return gram.MapIndexed((a, b, entry) => a == b ? 1 : Math.CopySign(Shrunk(Math.Abs(entry)), entry));
    }
}
