using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Operations on Walsh-Hadamard spectra, whose length is a power of two and at least <see cref="Lanes"/>. All
/// arithmetic is lane by lane, so the instruction set cannot change a result.
/// A check v splits the words m by the parity of m·v, and spectrum[v] is the sum of the even words' values minus the
/// sum of the odd words' values. So one spectrum gives the effect of any check on the total, which is spectrum[0].
/// The high bits of an index select a vector block, and the low three bits select a lane.
/// </summary>
internal static class Walsh
{
    public const int Lanes = 8;

    /// <summary>In place, values[v] becomes Σ values[m]·(−1)^(m·v).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform(Span<float> values)
    {
        Span<Vector256<float>> blocks = Blocks(values);

        // A butterfly for each bit of the index: first the three within a block, then those across blocks.
        foreach (ref Vector256<float> block in blocks)
        {
            block = SwapLanes(block, 1) + (block * Vector256.Create(1f, -1, 1, -1, 1, -1, 1, -1));
            block = SwapLanes(block, 2) + (block * Vector256.Create(1f, 1, -1, -1, 1, 1, -1, -1));
            block = SwapLanes(block, 4) + (block * Vector256.Create(1f, 1, 1, 1, -1, -1, -1, -1));
        }

        for (int stride = 1; stride < blocks.Length; stride *= 2)
        {
            for (int i = 0; i < blocks.Length; i = NextWithBitClear(stride, i))
            {
                Vector256<float> x = blocks[i];
                Vector256<float> y = blocks[i + stride];
                blocks[i] = x + y;
                blocks[i + stride] = x - y;
            }
        }
    }

    /// <summary>
    /// Updates a spectrum as if each value with odd m·check had been multiplied by a factor before the transform.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ScaleOddParity(Span<float> spectrum, int check, float factor)
    {
        Span<Vector256<float>> blocks = Blocks(spectrum);
        (int across, int within) = Math.DivRem(check, Lanes);
        float same = (1 + factor) / 2;
        float other = (1 - factor) / 2;

        // Each value mixes with the value at its index XOR the check. Skipping the top bit visits each pair once.
        int top = across == 0 ? 0 : 1 << int.Log2(across);
        for (int i = 0; i < blocks.Length; i = NextWithBitClear(top, i))
        {
            Vector256<float> x = blocks[i];
            Vector256<float> y = blocks[i ^ across];
            blocks[i] = (x * same) + (SwapLanes(y, within) * other);
            blocks[i ^ across] = (y * same) + (SwapLanes(x, within) * other);
        }
    }

    /// <summary>Returns the index v that minimises spectrum[v] − temperature·noise[v].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int NoisyArgMin(Span<float> spectrum, float temperature, ReadOnlySpan<float> noise)
    {
        Span<Vector256<float>> blocks = Blocks(spectrum);
        ReadOnlySpan<Vector256<float>> noises = MemoryMarshal.Cast<float, Vector256<float>>(noise);

        // Each lane tracks its minimum cost and the block that held it. Then the lanes are compared.
        Vector256<float> minCost = Vector256.Create(float.PositiveInfinity);
        Vector256<int> minBlock = Vector256<int>.Zero;
        for (int i = 0; i < blocks.Length; i++)
        {
            Vector256<float> cost = blocks[i] - (noises[i] * temperature);
            Vector256<float> lower = Vector256.LessThan(cost, minCost);
            minCost = Vector256.ConditionalSelect(lower, cost, minCost);
            minBlock = Vector256.ConditionalSelect(lower.AsInt32(), Vector256.Create(i), minBlock);
        }

        Span<float> costs = stackalloc float[Lanes];
        minCost.CopyTo(costs);
        int lane = 0;
        for (int next = 1; next < Lanes; next++)
            lane = costs[next] < costs[lane] ? next : lane;
        return (minBlock[lane] * Lanes) + lane;
    }

    /// <summary>
    /// Lane i takes the value of lane i XOR mask. Without 256-bit hardware, a 256-bit shuffle would run one lane at a
    /// time, so two 128-bit shuffles replace it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> SwapLanes(Vector256<float> block, int mask)
    {
        if (Vector256.IsHardwareAccelerated)
            return Vector256.ShuffleNative(block, Vector256<int>.Indices ^ Vector256.Create(mask));
        Vector128<int> order = Vector128<int>.Indices ^ Vector128.Create(mask & 3);
        Vector128<float> lower = Vector128.ShuffleNative(block.GetLower(), order);
        Vector128<float> upper = Vector128.ShuffleNative(block.GetUpper(), order);
        return mask < 4 ? Vector256.Create(lower, upper) : Vector256.Create(upper, lower);
    }

    /// <summary>The next index after i that has the given bit clear. If the bit is 0, the result is i + 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextWithBitClear(int bit, int i) => (i + bit + 1) & ~bit;

    private static Span<Vector256<float>> Blocks(Span<float> values) =>
        MemoryMarshal.Cast<float, Vector256<float>>(values);
}
