using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using V = System.Runtime.Intrinsics.Vector128<short>;

namespace SvcEmbedded.Model;

/// <summary>
/// Portable 128-bit vectors: 8 blocks at a time. It uses no processor-specific intrinsics, so tests on x86 cover the
/// code that Arm runs.
/// </summary>
internal readonly unsafe struct Simd128<TLane> : ISimd<V>
    where TLane : unmanaged
{
    public static int Count => Vector128<TLane>.Count;

    public static int MinValue => IsNarrow ? short.MinValue : int.MinValue;

    private static bool IsNarrow => sizeof(TLane) == sizeof(short);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int GetLane(V* vector, int lane) => IsNarrow ? ((short*)vector)[lane] : ((int*)vector)[lane];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Broadcast(int value) =>
        IsNarrow ? Vector128.Create((short)value) : Vector128.Create(value).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Add(V a, V b) => (a.As<short, TLane>() + b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Subtract(V a, V b) => (a.As<short, TLane>() - b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Multiply(V a, V b) => (a.As<short, TLane>() * b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Min(V a, V b) => Vector128.Min(a.As<short, TLane>(), b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Max(V a, V b) => Vector128.Max(a.As<short, TLane>(), b.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Abs(V a) => Vector128.Abs(a.As<short, TLane>()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V SelectIfGreater(V a, V b, V yes, V no) =>
        Vector128
            .ConditionalSelect(
                Vector128.GreaterThan(a.As<short, TLane>(), b.As<short, TLane>()),
                yes.As<short, TLane>(),
                no.As<short, TLane>()
            )
            .AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyGreater(V a, V b) => Vector128.GreaterThanAny(a.As<short, TLane>(), b.As<short, TLane>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V And(V a, V b) => a & b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftLeft32(V a, int count) => (a.AsInt32() << count).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftRight32(V a, int count) => (a.AsInt32() >> count).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HorizontalSum32(V a) => Vector128.Sum(a.AsInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HorizontalMax32(V a) => BroadcastMax(a.AsInt32()).ToScalar();

    /// <summary>The maximum over all lanes, broadcast to every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> BroadcastMax(Vector128<int> a)
    {
        a = Vector128.Max(a, Vector128.Shuffle(a, Vector128.Create(2, 3, 0, 1)));
        return Vector128.Max(a, Vector128.Shuffle(a, Vector128.Create(1, 0, 3, 2)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V MultiplyAddPairs32(V a, V b)
    {
        Vector128<int> low = ((a.AsInt32() << 16) >> 16) * ((b.AsInt32() << 16) >> 16);
        Vector128<int> high = (a.AsInt32() >> 16) * (b.AsInt32() >> 16);
        return (low + high).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V SelectBytes(long bytes, V selectors) =>
        Vector128.ShuffleNative(Vector128.Create(bytes).AsByte(), selectors.AsByte()).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V WidenLow32(V narrow) => Vector128.WidenLower(narrow).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V WidenHigh32(V narrow) => Vector128.WidenUpper(narrow).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Interleave32(V a, V b, out V first, out V second)
    {
        first = (Vector128.WidenLower(a.AsUInt32()) | (Vector128.WidenLower(b.AsUInt32()) << 32)).AsInt16();
        second = (Vector128.WidenUpper(a.AsUInt32()) | (Vector128.WidenUpper(b.AsUInt32()) << 32)).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V ShiftRight32(V a, V counts)
    {
        // There is no portable per-lane shift, so each bit of the count selects one fixed shift.
        Vector128<int> value = a.AsInt32();
        Vector128<int> bits = counts.AsInt32();
        value = Vector128.ConditionalSelect((bits << 27) >> 31, value >> 16, value);
        value = Vector128.ConditionalSelect((bits << 28) >> 31, value >> 8, value);
        value = Vector128.ConditionalSelect((bits << 29) >> 31, value >> 4, value);
        value = Vector128.ConditionalSelect((bits << 30) >> 31, value >> 2, value);
        return Vector128.ConditionalSelect((bits << 31) >> 31, value >> 1, value).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Narrow32(V low, V high) => Vector128.NarrowWithSaturation(low.AsInt32(), high.AsInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Matched32(V y, V h, out V i, out V q)
    {
        Vector128<int> yi = (y.AsInt32() << 16) >> 16;
        Vector128<int> yq = y.AsInt32() >> 16;
        Vector128<int> hi = (h.AsInt32() << 16) >> 16;
        Vector128<int> hq = h.AsInt32() >> 16;
        i = ((hi * yi) + (hq * yq)).AsInt16();
        q = ((hi * yq) - (hq * yi)).AsInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadChips32(short* first, nint stride, out V chip0, out V chip1, out V chip2, out V chip3)
    {
        chip0 = Chip(first, stride);
        chip1 = Chip(first + 2, stride);
        chip2 = Chip(first + 4, stride);
        chip3 = Chip(first + 6, stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Chip(short* first, nint stride) =>
        Vector128
            .Create(*(int*)first, *(int*)(first + stride), *(int*)(first + (2 * stride)), *(int*)(first + (3 * stride)))
            .AsInt16();
}
