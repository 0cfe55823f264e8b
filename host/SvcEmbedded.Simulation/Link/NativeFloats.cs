using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Simulation.Link;

/// <summary>
/// A vector of floats at the runtime's width: 256 bits with AVX2, and 128 on older processors and Arm.
/// </summary>
internal readonly struct NativeFloats(Vector<float> lanes) : IFloats<NativeFloats>
{
    private readonly Vector<float> lanes = lanes;

    public static int Count => Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats operator +(NativeFloats a, NativeFloats b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats operator -(NativeFloats a, NativeFloats b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats operator *(NativeFloats a, NativeFloats b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats operator /(NativeFloats a, NativeFloats b) => new(a.lanes / b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats operator &(NativeFloats a, NativeFloats b) => new(a.lanes & b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats operator |(NativeFloats a, NativeFloats b) => new(a.lanes | b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats operator ^(NativeFloats a, NativeFloats b) => new(a.lanes ^ b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Fill(float value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Sqrt(NativeFloats a) => new(Vector.SquareRoot(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Clamp(NativeFloats a, NativeFloats low, NativeFloats high) =>
        new(Vector.MinNative(Vector.MaxNative(a.lanes, low.lanes), high.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Fill32(int value) => new(Vector.AsVectorSingle(Vector.Create(value)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Subtract32(NativeFloats a, NativeFloats b) =>
        new(Vector.AsVectorSingle(Vector.AsVectorInt32(a.lanes) - Vector.AsVectorInt32(b.lanes)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Min32(NativeFloats a, NativeFloats b) =>
        new(Vector.AsVectorSingle(Vector.Min(Vector.AsVectorInt32(a.lanes), Vector.AsVectorInt32(b.lanes))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess32(NativeFloats a, NativeFloats b) =>
        Vector.LessThanAny(Vector.AsVectorInt32(a.lanes), Vector.AsVectorInt32(b.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats ShiftLeft32(NativeFloats a, int count) =>
        new(Vector.AsVectorSingle(Vector.AsVectorInt32(a.lanes) << count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats ShiftRight32(NativeFloats a, int count) =>
        new(Vector.AsVectorSingle(Vector.AsVectorInt32(a.lanes) >> count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats ShiftRightLogical32(NativeFloats a, int count) =>
        new(Vector.AsVectorSingle(Vector.AsVectorInt32(a.lanes) >>> count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Convert32(NativeFloats a) => new(Vector.ConvertToSingle(Vector.AsVectorInt32(a.lanes)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Add64(NativeFloats a, NativeFloats b) =>
        new(Vector.AsVectorSingle(Vector.AsVectorUInt64(a.lanes) + Vector.AsVectorUInt64(b.lanes)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats ShiftLeft64(NativeFloats a, int count) =>
        new(Vector.AsVectorSingle(Vector.AsVectorUInt64(a.lanes) << count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats RotateLeft64(NativeFloats a, [ConstantExpected] byte count) =>
        new(
            Vector.AsVectorSingle(
                (Vector.AsVectorUInt64(a.lanes) << count) | (Vector.AsVectorUInt64(a.lanes) >>> (64 - count))
            )
        );
}
