namespace SvcEmbedded.Common.Randomness;

/// <summary>
/// The SplitMix64 generator. Unlike that of <see cref="Random"/>, its sequence is fixed here, so a seed gives the same
/// numbers in every release.
/// </summary>
/// <param name="seed">The user's seed.</param>
/// <param name="stream">Tells apart independent uses of one seed, such as restarts or blocks.</param>
internal sealed class SeededRandom(ulong seed, ulong stream = 0)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix(seed + GoldenGamma) + stream);

    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    public ulong NextBits()
    {
        state += GoldenGamma;
        return Mix(state);
    }

    /// <summary>A uniform integer from 0 to bound - 1.</summary>
    public int Next(int bound) => (int)Math.BigMul(NextBits(), (ulong)bound, out _);

    /// <summary>A uniform number in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public int NextSign() => (long)NextBits() < 0 ? -1 : 1;

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }
}
