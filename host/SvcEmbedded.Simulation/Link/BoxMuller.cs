using System.Runtime.CompilerServices;

namespace SvcEmbedded.Simulation.Link;

/// <summary>The arithmetic of the Box–Muller transform. Short series approximate ln, sin and cos.</summary>
internal static class BoxMuller
{
    /// <summary>
    /// Converts ln u (in i) and raw bits (in q) to Gaussian samples, in place. A sample has magnitude √(−2·halfPower·ln
    /// u), and the raw bits set its phase.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void ToGaussian<T>(Span<T> i, Span<T> q, float halfPower)
        where T : unmanaged, IFloats<T>
    {
        T scale = T.Fill(-halfPower);
        for (int k = 0; k < i.Length; k++)
        {
            // An angle within ±45°, rotated by 45° into the first quadrant. The two lowest bits choose the quadrant.
            T bits = q[k];
            T oddSteps = T.ShiftRight32(bits, 7) | T.Fill32(1);
            T angle = T.Convert32(oddSteps) * T.Fill(MathF.PI / (1 << 26));
            T square = angle * angle;
            T fourth = square * square;
            T sine = angle * Cubic(square, fourth, 1, -1f / 6, 1f / 120, -1f / 5040);
            T cosine = T.Fill(1) + (square * Cubic(square, fourth, -1f / 2, 1f / 24, -1f / 720, 1f / 40320));
            T radius = T.Sqrt(i[k] * scale);
            i[k] = (radius * (cosine - sine)) ^ T.ShiftLeft32(bits, 31);
            q[k] = (radius * (cosine + sine)) ^ (T.ShiftLeft32(bits, 30) & T.Fill32(int.MinValue));
        }
    }

    /// <summary>With x = m·2^e and m between √½ and √2, ln x = e·ln 2 + 2·artanh((m − 1)/(m + 1)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Logarithm<T>(T x)
        where T : unmanaged, IFloats<T>
    {
        const int SqrtHalfBits = 0x3F3504F3;
        const int FractionBits = 23;
        const float Ln2 = 0.69314718f;
        T exponent = T.ShiftRight32(T.Subtract32(x, T.Fill32(SqrtHalfBits)), FractionBits);
        T m = T.Subtract32(x, T.ShiftLeft32(exponent, FractionBits));
        T s = (m - T.Fill(1)) / (m + T.Fill(1));
        T square = s * s;
        return (T.Convert32(exponent) * T.Fill(Ln2)) + (s * Cubic(square, square * square, 2, 2f / 3, 2f / 5, 2f / 7));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Cubic<T>(T x, T xSquared, float c0, float c1, float c2, float c3)
        where T : unmanaged, IFloats<T> => T.Fill(c0) + (x * T.Fill(c1)) + (xSquared * (T.Fill(c2) + (x * T.Fill(c3))));
}
