using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SvcEmbedded.Simulation.Link;

/// <summary>A vector of 16 floats on AVX-512. On any other processor this width is several times slower.</summary>
internal readonly struct Floats512(Vector512<float> lanes) : IFloats<Floats512>
{
    private readonly Vector512<float> lanes = lanes;

    public static bool IsSupported => Avx512F.IsSupported;

    public static int Count => Vector512<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 operator +(Floats512 a, Floats512 b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 operator -(Floats512 a, Floats512 b) => new(a.lanes - b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 operator *(Floats512 a, Floats512 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 operator /(Floats512 a, Floats512 b) => new(a.lanes / b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 operator &(Floats512 a, Floats512 b) => new(a.lanes & b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 operator |(Floats512 a, Floats512 b) => new(a.lanes | b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 operator ^(Floats512 a, Floats512 b) => new(a.lanes ^ b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Fill(float value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Sqrt(Floats512 a) => new(Vector512.Sqrt(a.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Clamp(Floats512 a, Floats512 low, Floats512 high) =>
        new(Vector512.MinNative(Vector512.MaxNative(a.lanes, low.lanes), high.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Fill32(int value) => new(Vector512.Create(value).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Subtract32(Floats512 a, Floats512 b) =>
        new((a.lanes.AsInt32() - b.lanes.AsInt32()).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Min32(Floats512 a, Floats512 b) =>
        new(Vector512.Min(a.lanes.AsInt32(), b.lanes.AsInt32()).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess32(Floats512 a, Floats512 b) =>
        Vector512.LessThanAny(a.lanes.AsInt32(), b.lanes.AsInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 ShiftLeft32(Floats512 a, int count) => new((a.lanes.AsInt32() << count).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 ShiftRight32(Floats512 a, int count) => new((a.lanes.AsInt32() >> count).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 ShiftRightLogical32(Floats512 a, int count) =>
        new((a.lanes.AsInt32() >>> count).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Convert32(Floats512 a) => new(Vector512.ConvertToSingle(a.lanes.AsInt32()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 Add64(Floats512 a, Floats512 b) =>
        new((a.lanes.AsUInt64() + b.lanes.AsUInt64()).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 ShiftLeft64(Floats512 a, int count) => new((a.lanes.AsUInt64() << count).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats512 RotateLeft64(Floats512 a, [ConstantExpected] byte count) =>
        new(Avx512F.RotateLeft(a.lanes.AsUInt64(), count).AsSingle());
}
