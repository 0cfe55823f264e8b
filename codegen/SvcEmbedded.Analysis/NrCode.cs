using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Analysis;

/// <summary>The 5G NR (32, K) block code of TS 38.212 §5.3.3.3, repeated or cut to fill QPSK chips.</summary>
internal static class NrCode
{
    public const int MinBits = 3;
    public const int MaxBits = 11;

    private const int CodedBits = 32;

    // Message bit k selects word k, whose bit i is coded bit i.
    private static ReadOnlySpan<uint> Basis =>
        [
            0xffffffff,
            0x4ba5a933,
            0x7d910e5a,
            0x6d26339c,
            0x71c7c3e0,
            0x7e0ffc00,
            0x731d8e64,
            0x6b44f5b0,
            0x7dc218ec,
            0x4da1b746,
            0x42f0ffff,
        ];

    /// <summary>
    /// Whether the standard covers this number of bits, and all codewords are distinct at this length.
    /// </summary>
    public static bool CanCarry(int bits, int chips) =>
        bits is >= MinBits and <= MaxBits && WeightDistribution(bits, chips)[0] == 1;

    /// <summary>The signs of a message's block, +1 or −1, as i0, q0, i1, q1, ….</summary>
    public static int[] Codeword(int message, int chips)
    {
        uint word = 0;
        for (int k = 0; k < MaxBits; k++)
        {
            if (((message >> k) & 1) != 0)
                word ^= Basis[k];
        }

        return [.. Enumerable.Range(0, 2 * chips).Select(i => 1 - (2 * (int)((word >> (i % CodedBits)) & 1)))];
    }

    /// <summary>
    /// The number of codewords of each Hamming weight from 0 to 2·chips. The code is linear, so this is also the
    /// distance spectrum seen from any codeword.
    /// </summary>
    public static int[] WeightDistribution(int bits, int chips)
    {
        var counts = new int[(2 * chips) + 1];
        for (int message = 0; message < 1 << bits; message++)
            counts[Codeword(message, chips).AsSpan().Count(-1)]++;
        return counts;
    }

    /// <summary>
    /// The number of pilot chips. Under an unknown phase a third of the chips are pilots, as in PUCCH format 2. The
    /// other channel models need none, because the receiver is given h.
    /// </summary>
    public static int PilotCount(int chips, Channel channel) =>
        channel switch
        {
            Channel.Awgn or Channel.Rayleigh => 0,
            Channel.UnknownPhase => (chips + 1) / 3,
        };

    /// <summary>
    /// The signs of a codeword followed by its pilots; <paramref name="chips"/> counts both. NR scrambles each user's
    /// block differently. Scrambling matters only under an unknown phase, so only a block with pilots gets it, as one
    /// fixed pseudo-random sequence.
    /// </summary>
    public static int[] Block(int message, int chips, int pilots)
    {
        if (pilots == 0)
            return Codeword(message, chips);
        var scrambling = new SeededRandom(0);
        int[] signs = [.. Codeword(message, chips - pilots), .. Enumerable.Repeat(1, 2 * pilots)];
        return Array.ConvertAll(signs, sign => sign * scrambling.NextSign());
    }

    public static UnionBound Bound(int bits, int chips, Channel channel, CancellationToken cancel) =>
        Bound(bits, chips, PilotCount(chips, channel), channel, cancel);

    /// <summary>The union bound. With pilots, it assumes joint ML over pilots and data, the optimal receiver.</summary>
    public static UnionBound Bound(int bits, int chips, int pilots, Channel channel, CancellationToken cancel)
    {
        int[][] blocks = [.. Enumerable.Range(0, 1 << bits).Select(message => Block(message, chips, pilots))];
        return UnionBound.Of(blocks.Length, chips, (message, sample) => blocks[message][sample], channel, cancel);
    }
}
