using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector512<short>;

namespace SvcEmbedded.Model;

/// <summary>AVX-512: 32 blocks at a time.</summary>
internal readonly unsafe struct Simd512<TLane> : ISimd<V>
    where TLane : unmanaged
{
    public static int Count => Vector512<TLane>.Count;

    public static int MinValue => IsNarrow ? short.MinValue : int.MinValue;

    private static bool IsNarrow => sizeof(TLane) == sizeof(short);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int GetLane(V* vector, int lane) => IsNarrow ? ((short*)vector)[lane] : ((int*)vector)[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Broadcast(int value) =>
        IsNarrow ? Vector512.Create((short)value) : Vector512.Create(value).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Add(V a, V b) => (a.As<short, TLane>() + b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Subtract(V a, V b) => (a.As<short, TLane>() - b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Multiply(V a, V b) => (a.As<short, TLane>() * b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Min(V a, V b) => Vector512.Min(a.As<short, TLane>(), b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Max(V a, V b) => Vector512.Max(a.As<short, TLane>(), b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Abs(V a) => Vector512.Abs(a.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V SelectIfGreater(V a, V b, V yes, V no) =>
        Vector512
            .ConditionalSelect(
                Vector512.GreaterThan(a.As<short, TLane>(), b.As<short, TLane>()),
                yes.As<short, TLane>(),
                no.As<short, TLane>()
            )
            .AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyGreater(V a, V b) => Vector512.GreaterThanAny(a.As<short, TLane>(), b.As<short, TLane>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V And(V a, V b) => a & b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftLeft32(V a, int count) => (a.AsInt32() << count).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftRight32(V a, int count) => (a.AsInt32() >> count).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HorizontalSum32(V a) => Vector512.Sum(a.AsInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HorizontalMax32(V a) =>
        Simd256<int>.HorizontalMax32(Simd256<int>.Max(a.GetLower(), a.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V MultiplyAddPairs32(V a, V b) => Avx512BW.MultiplyAddAdjacent(a, b).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V SelectBytes(long bytes, V selectors) =>
        Avx512BW.Shuffle(Vector512.Create(bytes).AsByte(), selectors.AsByte()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V WidenLow32(V narrow) => ShiftRight32(Avx512BW.UnpackLow(narrow, narrow), 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V WidenHigh32(V narrow) => ShiftRight32(Avx512BW.UnpackHigh(narrow, narrow), 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Interleave32(V a, V b, out V first, out V second)
    {
        first = (Vector512.WidenLower(a.AsUInt32()) | (Vector512.WidenLower(b.AsUInt32()) << 32)).AsInt16();
        second = (Vector512.WidenUpper(a.AsUInt32()) | (Vector512.WidenUpper(b.AsUInt32()) << 32)).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftRight32(V a, V counts) =>
        Avx512F.ShiftRightArithmeticVariable(a.AsInt32(), counts.AsUInt32()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Narrow32(V low, V high) => Avx512BW.PackSignedSaturate(low.AsInt32(), high.AsInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Matched32(V y, V h, out V i, out V q)
    {
        // With h's 16-bit halves swapped and the low half negated, the same multiply-add gives Q.
        Vector512<byte> swapHalves = Vector512.Create(
            Vector128.Create((byte)2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13)
        );
        V swapped = Avx512BW.Shuffle(h.AsByte(), swapHalves).AsInt16();
        i = Avx512BW.MultiplyAddAdjacent(y, h).AsInt16();
        q = Avx512BW.MultiplyAddAdjacent(y, swapped * Vector512.Create(0x0001FFFF).AsInt16()).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadChips32(short* first, nint stride, out V chip0, out V chip1, out V chip2, out V chip3)
    {
        // A 4×4 transpose within each 128 bits.
        Vector512<int> a = Row(first, stride);
        Vector512<int> b = Row(first + stride, stride);
        Vector512<int> c = Row(first + (2 * stride), stride);
        Vector512<int> d = Row(first + (3 * stride), stride);
        Vector512<long> ab = Avx512F.UnpackLow(a, b).AsInt64();
        Vector512<long> cd = Avx512F.UnpackLow(c, d).AsInt64();
        chip0 = Avx512F.UnpackLow(ab, cd).AsInt16();
        chip1 = Avx512F.UnpackHigh(ab, cd).AsInt16();
        ab = Avx512F.UnpackHigh(a, b).AsInt64();
        cd = Avx512F.UnpackHigh(c, d).AsInt64();
        chip2 = Avx512F.UnpackLow(ab, cd).AsInt16();
        chip3 = Avx512F.UnpackHigh(ab, cd).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> Row(short* first, nint stride)
    {
        Vector512<int> row = Vector128.Load((int*)first).ToVector256Unsafe().ToVector512Unsafe();
        row = Avx512F.InsertVector128(row, Vector128.Load((int*)(first + (8 * stride))), 1);
        row = Avx512F.InsertVector128(row, Vector128.Load((int*)(first + (16 * stride))), 2);
        return Avx512F.InsertVector128(row, Vector128.Load((int*)(first + (24 * stride))), 3);
    }
}
