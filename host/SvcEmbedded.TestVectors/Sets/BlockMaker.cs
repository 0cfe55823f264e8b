using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// Makes y and h blocks for vectors. It uses only integers, so a seed gives the same block on every machine.
/// </summary>
internal sealed class BlockMaker(Codebook book, SeededRandom random)
{
    private const int DeviationOfFourDraws = 37_837;

    public short[] Fill(Func<int, int> sample)
    {
        var block = new short[2 * book.Chips];
        for (int i = 0; i < block.Length; i++)
            block[i] = (short)Math.Clamp(sample(i), short.MinValue, short.MaxValue);
        return block;
    }

    /// <summary>A channel with the same real gain on every chip.</summary>
    public short[] FlatChannel(int gain) => Fill(i => i % 2 == 0 ? gain : 0);

    /// <summary>A block of samples that are uniform over a signed width of 1 to 16 bits.</summary>
    public short[] Uniform(int bits) => Fill(_ => (short)random.NextBits() >> (16 - bits));

    /// <summary>A block with any two columns on I and Q, whether or not a message selects them.</summary>
    public short[] Spread(Support support, int amplitude) => Fill(i => amplitude * Sign(support, i));

    public int Sign(Support support, int sample) => book.Matrix[sample / 2, sample % 2 == 0 ? support.A : support.B];

    public Support RandomSupport() => book.Mapping.ToSupport(random.Next(book.Mapping.Messages));

    /// <summary>A received block of a random message at a random level, 12 to 42 dB below full scale.</summary>
    /// <param name="fading">Per-chip Rayleigh fading, or else a flat channel.</param>
    /// <param name="noise">The noise's standard deviation, in sixteenths of the signal level.</param>
    /// <param name="isBlockFading">Whether all chips have the first chip's gain.</param>
    public (short[] Y, short[] H) Received(bool fading, int noise, bool isBlockFading = false)
    {
        int level = Math.Max(1, book.Profile.SampleLimit >> (2 + random.Next(6)));
        Support sent = RandomSupport();
        short[] h = fading ? Fill(_ => Gaussian(level)) : FlatChannel(level);
        if (isBlockFading)
            h = Fill(i => h[i % 2]);
        short[] y = Fill(i => Faded(h, sent, i) + Gaussian(level * noise / 16));
        return (y, h);
    }

    /// <summary>One sample of h times a codeword of unit signs.</summary>
    private int Faded(short[] h, Support sent, int sample)
    {
        int direct = h[sample & ~1] * Sign(sent, sample);
        int crossed = h[sample | 1] * Sign(sent, sample ^ 1);
        return sample % 2 == 0 ? direct - crossed : direct + crossed;
    }

    /// <summary>A nearly Gaussian value with this standard deviation: the sum of four uniform values.</summary>
    private int Gaussian(int deviation)
    {
        ulong bits = random.NextBits();
        long sum = (short)bits + (short)(bits >> 16) + (short)(bits >> 32) + (short)(bits >> 48);
        return (int)(sum * deviation / DeviationOfFourDraws);
    }
}
