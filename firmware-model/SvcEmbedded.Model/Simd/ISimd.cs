namespace SvcEmbedded.Model;

/// <summary>
/// The SIMD operations that the vector decoders need from an instruction set. Each implementation has a 16-bit-lane and
/// a 32-bit-lane form, on the same vector type. Operations whose names end in 32 work on 32-bit lanes in both forms.
/// </summary>
internal unsafe interface ISimd<T>
    where T : unmanaged
{
    /// <summary>The number of lanes in a vector.</summary>
    static abstract int Count { get; }

    /// <summary>The most negative value of a lane.</summary>
    static abstract int MinValue { get; }

    static abstract int GetLane(T* vector, int lane);

    /// <summary>A vector with the value in every lane.</summary>
    static abstract T Broadcast(int value);

    static abstract T Add(T a, T b);

    static abstract T Subtract(T a, T b);

    static abstract T Multiply(T a, T b);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    static abstract T Abs(T a);

    /// <summary>In each lane, a &gt; b ? yes : no.</summary>
    static abstract T SelectIfGreater(T a, T b, T yes, T no);

    static abstract bool AnyGreater(T a, T b);

    static abstract T And(T a, T b);

    static abstract T ShiftLeft32(T a, int count);

    /// <summary>An arithmetic shift.</summary>
    static abstract T ShiftRight32(T a, int count);

    /// <summary>An arithmetic shift by each lane's own count, 0 to 31.</summary>
    static abstract T ShiftRight32(T a, T counts);

    /// <summary>The maximum over all lanes.</summary>
    static abstract int HorizontalMax32(T a);

    /// <summary>The sum over all lanes.</summary>
    static abstract int HorizontalSum32(T a);

    /// <summary>
    /// In each lane, the product of the low 16-bit halves plus the product of the high 16-bit halves.
    /// </summary>
    static abstract T MultiplyAddPairs32(T a, T b);

    /// <summary>conj(h)·y, from lanes that hold I in their low half and Q in their high half.</summary>
    static abstract void Matched32(T y, T h, out T i, out T q);

    /// <summary>
    /// A byte shuffle: each result byte is the byte of <c>bytes</c> at the index, 0 to 7, in the matching selector
    /// byte.
    /// </summary>
    static abstract T SelectBytes(long bytes, T selectors);

    /// <summary>Interleaves the lanes of a and b (a0, b0, a1, b1, …) into two vectors.</summary>
    static abstract void Interleave32(T a, T b, out T first, out T second);

    /// <summary>
    /// Loads four successive chips of blocks 0–3, 8–11, 16–19 and so on, one vector per chip and one block per lane.
    /// The stride is the number of samples in a block.
    /// </summary>
    static abstract void LoadChips32(short* first, nint stride, out T chip0, out T chip1, out T chip2, out T chip3);

    /// <summary>
    /// Packs two vectors into 16-bit lanes with saturation, taking four lanes from each vector in turn. This restores
    /// the block order after two <see cref="LoadChips32"/> calls.
    /// </summary>
    static abstract T Narrow32(T low, T high);

    /// <summary>Recovers the <c>low</c> argument of <see cref="Narrow32"/>, sign-extended.</summary>
    static abstract T WidenLow32(T narrow);

    /// <summary>Recovers the <c>high</c> argument of <see cref="Narrow32"/>, sign-extended.</summary>
    static abstract T WidenHigh32(T narrow);
}
