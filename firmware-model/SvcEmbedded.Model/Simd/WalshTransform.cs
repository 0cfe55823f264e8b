using System.Runtime.CompilerServices;

namespace SvcEmbedded.Model;

/// <summary>A Walsh–Hadamard transform across vectors, in place, with up to three levels in each pass.</summary>
internal sealed unsafe class WalshTransform<T, TOps>
    where T : unmanaged
    where TOps : struct, ISimd<T>
{
    private const int MaxLevelsPerPass = 3;

    private readonly ButterflyPass[] passes;

    /// <param name="levels">The number of butterfly levels. The transform covers 2^levels vectors.</param>
    /// <param name="positionOf">Maps a vector's number to its position in memory. Each set bit of the number must add a
    /// fixed distance.</param>
    public WalshTransform(int levels, Func<int, int> positionOf)
    {
        passes = [.. Enumerable.Range(0, levels).Select(level => 1 << level).Chunk(MaxLevelsPerPass).Select(MakePass)];

        ButterflyPass MakePass(int[] bits)
        {
            int mask = bits.Sum();
            IEnumerable<int> starts = Enumerable.Range(0, 1 << levels).Where(word => (word & mask) == 0);
            return new ButterflyPass(
                [.. starts.Select(positionOf)],
                [.. bits.Select(bit => positionOf(bit) - positionOf(0))]
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(T* values)
    {
        foreach ((int[] starts, int[] steps) in passes)
        {
            if (steps.Length == 3)
                ThreeLevels(values, starts, steps[0], steps[1], steps[2]);
            else if (steps.Length == 2)
                TwoLevels(values, starts, steps[0], steps[1]);
            else
                OneLevel(values, starts, steps[0]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly(T a, T b, out T sum, out T difference)
    {
        sum = TOps.Add(a, b);
        difference = TOps.Subtract(a, b);
    }

    /// <summary>The 4-point transform of the vectors at offsets 0, step0, step1 and step0 + step1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transform4(T* at, nint step0, nint step1, out T x0, out T x1, out T x2, out T x3)
    {
        Butterfly(at[0], at[step0], out T a, out T b);
        Butterfly(at[step1], at[step1 + step0], out T c, out T d);
        Butterfly(a, c, out x0, out x2);
        Butterfly(b, d, out x1, out x3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void OneLevel(T* values, int[] starts, nint step)
    {
        foreach (int first in starts)
        {
            T* at = values + first;
            Butterfly(at[0], at[step], out at[0], out at[step]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void TwoLevels(T* values, int[] starts, nint step0, nint step1)
    {
        foreach (int first in starts)
        {
            T* at = values + first;
            Transform4(at, step0, step1, out at[0], out at[step0], out at[step1], out at[step1 + step0]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ThreeLevels(T* values, int[] starts, nint step0, nint step1, nint step2)
    {
        foreach (int first in starts)
        {
            T* low = values + first;
            T* high = low + step2;
            Transform4(low, step0, step1, out T a0, out T a1, out T a2, out T a3);
            Transform4(high, step0, step1, out T b0, out T b1, out T b2, out T b3);
            Butterfly(a0, b0, out low[0], out high[0]);
            Butterfly(a1, b1, out low[step0], out high[step0]);
            Butterfly(a2, b2, out low[step1], out high[step1]);
            Butterfly(a3, b3, out low[step1 + step0], out high[step1 + step0]);
        }
    }

    /// <summary>
    /// One pass over the data: the first position of each butterfly group, and the stride of each level.
    /// </summary>
    private readonly record struct ButterflyPass(int[] Starts, int[] Steps);
}
