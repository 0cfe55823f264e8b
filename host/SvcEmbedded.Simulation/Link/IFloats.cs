using System.Diagnostics.CodeAnalysis;

namespace SvcEmbedded.Simulation.Link;

/// <summary>
/// A SIMD vector of floats, so that the channel's formulas are written once for all vector widths. Operations whose
/// names end in 32 or 64 treat the bits as integers of that width. No lane depends on another lane, so the vector width
/// changes no result.
/// </summary>
internal interface IFloats<TSelf>
    where TSelf : unmanaged, IFloats<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf operator |(TSelf a, TSelf b);

    static abstract TSelf operator ^(TSelf a, TSelf b);

    static abstract TSelf Fill(float value);

    static abstract TSelf Sqrt(TSelf a);

    /// <summary>Limits each lane to the range from low to high. No argument may be NaN.</summary>
    static abstract TSelf Clamp(TSelf a, TSelf low, TSelf high);

    static abstract TSelf Fill32(int value);

    static abstract TSelf Subtract32(TSelf a, TSelf b);

    static abstract TSelf Min32(TSelf a, TSelf b);

    static abstract bool AnyLess32(TSelf a, TSelf b);

    static abstract TSelf ShiftLeft32(TSelf a, int count);

    static abstract TSelf ShiftRight32(TSelf a, int count);

    static abstract TSelf ShiftRightLogical32(TSelf a, int count);

    /// <summary>The float nearest to each lane's integer.</summary>
    static abstract TSelf Convert32(TSelf a);

    static abstract TSelf Add64(TSelf a, TSelf b);

    static abstract TSelf ShiftLeft64(TSelf a, int count);

    static abstract TSelf RotateLeft64(TSelf a, [ConstantExpected] byte count);
}
