using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Estimate;

/// <summary>Fits y = c + a·u + b·v by weighted least squares, with a Gaussian prior on b.</summary>
internal struct TwoSlopeRegression
{
    // Weighted sums of 1, of the variables, and of their products.
    private double one;
    private double u;
    private double v;
    private double y;
    private double uu;
    private double uv;
    private double vv;
    private double uy;
    private double vy;

    /// <summary>Adds a point. Its y comes already multiplied by its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double pointU, double pointV, double weight, double weightedY)
    {
        one += weight;
        u += weight * pointU;
        v += weight * pointV;
        y += weightedY;
        uu += weight * pointU * pointU;
        uv += weight * pointU * pointV;
        vv += weight * pointV * pointV;
        uy += pointU * weightedY;
        vy += pointV * weightedY;
    }

    /// <summary>The two slopes, and by how much they lower the weighted squared error.</summary>
    /// <param name="stiffness">The prior adds stiffness · (b − expectedB)² to the error. It must be above 0.</param>
    /// <param name="expectedB">The prior's mean.</param>
    public readonly (double A, double B, double Gain) Solve(double stiffness, double expectedB)
    {
        double varianceOfU = uu - (u * u / one);
        double varianceOfV = vv - (v * v / one) + stiffness;
        double covariance = uv - (u * v / one);
        double alongU = uy - (u * y / one);
        double alongV = vy - (v * y / one) + (stiffness * expectedB);
        double determinant = (varianceOfU * varianceOfV) - (covariance * covariance);
        double a = ((alongU * varianceOfV) - (alongV * covariance)) / determinant;
        double b = ((alongV * varianceOfU) - (alongU * covariance)) / determinant;
        return (a, b, (a * alongU) + (b * alongV));
    }
}
