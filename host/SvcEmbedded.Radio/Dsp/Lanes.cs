using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Helpers for vectors of eight floats. The receiver uses this width on every processor, so that its rounding, and so
/// its rows, are the same on all of them.
/// </summary>
internal static class Lanes
{
    public const int Count = 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector256<float> lanes)
    {
        Vector128<float> half = lanes.GetLower() + lanes.GetUpper();
        return half[0] + half[1] + (half[2] + half[3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Max(Vector256<float> lanes)
    {
        Vector128<float> half = Vector128.MaxNative(lanes.GetLower(), lanes.GetUpper());
        return float.MaxNative(float.MaxNative(half[0], half[1]), float.MaxNative(half[2], half[3]));
    }

    /// <summary>The squared magnitude of a complex number in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Power(Vector256<float> real, Vector256<float> imaginary) =>
        (real * real) + (imaginary * imaginary);
}
