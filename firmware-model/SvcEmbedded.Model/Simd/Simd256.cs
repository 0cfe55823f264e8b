using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector256<short>;

namespace SvcEmbedded.Model;

/// <summary>AVX2: 16 blocks at a time.</summary>
internal readonly unsafe struct Simd256<TLane> : ISimd<V>
    where TLane : unmanaged
{
    public static int Count => Vector256<TLane>.Count;

    public static int MinValue => IsNarrow ? short.MinValue : int.MinValue;

    private static bool IsNarrow => sizeof(TLane) == sizeof(short);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int GetLane(V* vector, int lane) => IsNarrow ? ((short*)vector)[lane] : ((int*)vector)[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Broadcast(int value) =>
        IsNarrow ? Vector256.Create((short)value) : Vector256.Create(value).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Add(V a, V b) => (a.As<short, TLane>() + b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Subtract(V a, V b) => (a.As<short, TLane>() - b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Multiply(V a, V b) => (a.As<short, TLane>() * b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Min(V a, V b) => Vector256.Min(a.As<short, TLane>(), b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Max(V a, V b) => Vector256.Max(a.As<short, TLane>(), b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Abs(V a) => Vector256.Abs(a.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V SelectIfGreater(V a, V b, V yes, V no) =>
        Vector256
            .ConditionalSelect(
                Vector256.GreaterThan(a.As<short, TLane>(), b.As<short, TLane>()),
                yes.As<short, TLane>(),
                no.As<short, TLane>()
            )
            .AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyGreater(V a, V b) => Vector256.GreaterThanAny(a.As<short, TLane>(), b.As<short, TLane>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V And(V a, V b) => a & b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftLeft32(V a, int count) => (a.AsInt32() << count).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftRight32(V a, int count) => (a.AsInt32() >> count).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HorizontalSum32(V a) => Vector256.Sum(a.AsInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HorizontalMax32(V a) =>
        Simd128<int>.HorizontalMax32(Simd128<int>.Max(a.GetLower(), a.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V MultiplyAddPairs32(V a, V b) => Avx2.MultiplyAddAdjacent(a, b).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V SelectBytes(long bytes, V selectors) =>
        Avx2.Shuffle(Vector256.Create(bytes).AsByte(), selectors.AsByte()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V WidenLow32(V narrow) => ShiftRight32(Avx2.UnpackLow(narrow, narrow), 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V WidenHigh32(V narrow) => ShiftRight32(Avx2.UnpackHigh(narrow, narrow), 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Interleave32(V a, V b, out V first, out V second)
    {
        first = (Vector256.WidenLower(a.AsUInt32()) | (Vector256.WidenLower(b.AsUInt32()) << 32)).AsInt16();
        second = (Vector256.WidenUpper(a.AsUInt32()) | (Vector256.WidenUpper(b.AsUInt32()) << 32)).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftRight32(V a, V counts) =>
        Avx2.ShiftRightArithmeticVariable(a.AsInt32(), counts.AsUInt32()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Narrow32(V low, V high) => Avx2.PackSignedSaturate(low.AsInt32(), high.AsInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Matched32(V y, V h, out V i, out V q)
    {
        // With h's 16-bit halves swapped and the low half negated, the same multiply-add gives Q.
        Vector256<byte> swapHalves = Vector256.Create(
            Vector128.Create((byte)2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13)
        );
        V swapped = Avx2.Shuffle(h.AsByte(), swapHalves).AsInt16();
        i = Avx2.MultiplyAddAdjacent(y, h).AsInt16();
        q = Avx2.MultiplyAddAdjacent(y, swapped * Vector256.Create(0x0001FFFF).AsInt16()).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadChips32(short* first, nint stride, out V chip0, out V chip1, out V chip2, out V chip3)
    {
        // A 4×4 transpose within each 128 bits.
        Vector256<int> a = Row(first, stride);
        Vector256<int> b = Row(first + stride, stride);
        Vector256<int> c = Row(first + (2 * stride), stride);
        Vector256<int> d = Row(first + (3 * stride), stride);
        Vector256<long> ab = Avx2.UnpackLow(a, b).AsInt64();
        Vector256<long> cd = Avx2.UnpackLow(c, d).AsInt64();
        chip0 = Avx2.UnpackLow(ab, cd).AsInt16();
        chip1 = Avx2.UnpackHigh(ab, cd).AsInt16();
        ab = Avx2.UnpackHigh(a, b).AsInt64();
        cd = Avx2.UnpackHigh(c, d).AsInt64();
        chip2 = Avx2.UnpackLow(ab, cd).AsInt16();
        chip3 = Avx2.UnpackHigh(ab, cd).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Row(short* first, nint stride) =>
        Vector256.Create(Vector128.Load((int*)first), Vector128.Load((int*)(first + (8 * stride))));
}
