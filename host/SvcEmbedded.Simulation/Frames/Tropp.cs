using MathNet.Numerics.LinearAlgebra;

namespace SvcEmbedded.Simulation.Frames;

/// <summary>
/// Our reading of Tropp's alternating projection: clip the Gram matrix at the Welch bound, then take the nearest tight
/// frame. An equiangular tight frame meets both constraints, so it is a fixed point of the step.
/// </summary>
internal static class Tropp
{
    public static Matrix<double> Step(Matrix<double> frame) =>
        UnitNormFrame.NearestTight(
            UnitNormFrame.ClipToWelchBound(UnitNormFrame.Gram(frame), frame.RowCount),
            frame.RowCount
        );
}
