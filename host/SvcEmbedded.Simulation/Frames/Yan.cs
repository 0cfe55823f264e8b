using MathNet.Numerics.LinearAlgebra;

namespace SvcEmbedded.Simulation.Frames;

/// <summary>
/// Our reading of Yan's design: <see cref="Tropp"/>'s alternating projection, with Elad's shrinkage in place of the
/// clipping.
/// </summary>
internal static class Yan
{
    public static Matrix<double> Step(Matrix<double> frame) =>
        UnitNormFrame.NearestTight(Elad.ShrunkGram(frame), frame.RowCount);
}
