using System.Numerics;

namespace SvcEmbedded.Simulation.Schemes;

internal static class Phasor
{
    /// <summary>Re(a·conj(b)): the inner product of two complex numbers as points in the plane.</summary>
    public static double Dot(Complex a, Complex b) => (a.Real * b.Real) + (a.Imaginary * b.Imaginary);
}
