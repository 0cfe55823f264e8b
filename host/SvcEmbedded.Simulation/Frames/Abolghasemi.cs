using MathNet.Numerics.LinearAlgebra;

namespace SvcEmbedded.Simulation.Frames;

/// <summary>
/// Our reading of Abolghasemi's design: gradient descent on |CᵀC − H|², where H is the Gram matrix of C clipped at
/// Welch's bound. The gradient is a multiple of C·(CᵀC − H).
/// </summary>
internal static class Abolghasemi
{
    // The step is this value divided by columns / chips, which is about the largest eigenvalue of the Gram matrix.
    private const double StepSize = 0.5;

    public static Matrix<double> Step(Matrix<double> frame)
    {
        Matrix<double> gram = UnitNormFrame.Gram(frame);
        Matrix<double> gradient = frame * (gram - UnitNormFrame.ClipToWelchBound(gram, frame.RowCount));
        return frame - (StepSize * frame.RowCount / frame.ColumnCount * gradient);
    }
}
