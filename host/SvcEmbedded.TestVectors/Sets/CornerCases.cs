using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// Directed blocks for common mistakes in ports of the decoder: extremes, rounding and ties.
/// </summary>
internal sealed class CornerCases
{
    private readonly Codebook book;
    private readonly SeededRandom random = new(seed: 0);
    private readonly BlockMaker blockMaker;
    private readonly int fullScale;

    private CornerCases(Codebook book)
    {
        this.book = book;
        blockMaker = new BlockMaker(book, random);
        fullScale = book.Profile.SampleLimit;
    }

    public static IEnumerable<Stimulus> For(Codebook book) => new CornerCases(book).All();

    private IEnumerable<Stimulus> All()
    {
        foreach (Support support in SupportsThatCoverEveryColumn())
            yield return Stimulus.Decode(
                "clean",
                DecoderType.Ml,
                blockMaker.Spread(support, book.Profile.Amplitude),
                blockMaker.FlatChannel(fullScale)
            );
        IEnumerable<(string, short[], short[])>[] kinds = [Extremes(), RoundingHalves(), Ties(), InvalidSupports()];
        (string Name, short[] Y, short[] H)[] blocks = [.. kinds.SelectMany(kind => kind)];
        foreach ((string name, short[] y, short[] h) in blocks)
        {
            yield return Stimulus.Decode(name, DecoderType.Ml, y, h);
            yield return Stimulus.Decode(name, DecoderType.Mmp, y, h);
        }

        foreach ((string name, short[] y, _) in blocks)
            yield return Stimulus.Decode(name, DecoderType.Blind, y, []);
    }

    /// <summary>
    /// Supports that use every column on each rail that it drives. Their clean blocks show a wrong ROM bit in the
    /// metric, even if the decoder hides its correlations.
    /// </summary>
    private IEnumerable<Support> SupportsThatCoverEveryColumn()
    {
        HashSet<int> onI = [];
        HashSet<int> onQ = [];
        IEnumerable<Support> supports = Enumerable.Range(0, book.Mapping.Messages).Select(book.Mapping.ToSupport);
        int NewColumns(Support support) => (onI.Contains(support.A) ? 0 : 1) + (onQ.Contains(support.B) ? 0 : 1);

        // First take the supports that cover two new columns at once.
        foreach (int wanted in (int[])[2, 1])
        {
            foreach (Support support in supports.Where(support => NewColumns(support) >= wanted))
            {
                onI.Add(support.A);
                onQ.Add(support.B);
                yield return support;
            }
        }
    }

    private IEnumerable<(string, short[], short[])> Extremes()
    {
        short[] zeros = blockMaker.FlatChannel(0);
        short[] lowest = blockMaker.Fill(_ => short.MinValue);
        short[] highest = blockMaker.Fill(_ => short.MaxValue);
        yield return ("zeros", zeros, zeros);
        yield return ("zeros", zeros, blockMaker.Uniform(16));
        yield return ("zeros", blockMaker.Uniform(16), zeros);
        yield return ("saturation", lowest, lowest);
        yield return ("saturation", lowest, highest);
        yield return ("saturation", highest, highest);
        yield return (
            "saturation",
            blockMaker.Fill(_ => random.NextSign() << 15),
            blockMaker.Fill(_ => random.NextSign() << 15)
        );
        yield return ("saturation", blockMaker.Uniform(16), blockMaker.Uniform(16));

        // Every soft value at its limit and in agreement: the largest correlations and metric, of each sign.
        foreach (int message in (int[])[0, book.Mapping.Messages - 1])
        {
            yield return (
                "full-scale",
                blockMaker.Spread(book.Mapping.ToSupport(message), fullScale),
                blockMaker.FlatChannel(fullScale)
            );
            yield return (
                "full-scale",
                blockMaker.Spread(book.Mapping.ToSupport(message), -fullScale),
                blockMaker.FlatChannel(fullScale)
            );
        }

        // One peak sets the shift. Try the peak at the first and last chip, and on either side of a power of two.
        int edge = Math.Min(fullScale, book.Profile.SoftLimit + 1);
        yield return ("peak", blockMaker.Fill(i => i == 0 ? -edge : 0), blockMaker.FlatChannel(1));
        yield return ("peak", blockMaker.Fill(i => i == 1 ? edge - 1 : random.NextSign()), blockMaker.FlatChannel(1));
        yield return (
            "peak",
            blockMaker.Fill(i => i == (2 * book.Chips) - 1 ? edge : random.NextSign()),
            blockMaker.FlatChannel(1)
        );
    }

    /// <summary>
    /// Blocks in which about half of the values lie exactly between two soft values, over the range of shifts.
    /// </summary>
    private IEnumerable<(string, short[], short[])> RoundingHalves()
    {
        int bits = Math.Min(book.Profile.SoftBits + 1, book.Profile.SampleBits);
        int spare = book.Profile.SampleBits - bits;
        for (int scale = 0; scale <= spare + book.Profile.SampleBits - 2; scale += 3)
        {
            short[] y = blockMaker.Uniform(bits);
            int up = Math.Min(scale, spare);
            yield return ("rounding", blockMaker.Fill(i => y[i] << up), blockMaker.FlatChannel(1 << (scale - up)));
        }
    }

    private IEnumerable<(string, short[], short[])> Ties()
    {
        // The sum of two codewords is equally near to both. Some of these pairs share a column, and the rest seldom do.
        int last = book.Mapping.Messages - 1;
        (int, int)[] pairs =
        [
            (0, 1),
            (last, last - 1),
            (0, last),
            (last, last ^ (1 << book.Mapping.QBits)),
            (random.Next(last), random.Next(last)),
        ];
        foreach ((int one, int other) in pairs)
        {
            Support x = book.Mapping.ToSupport(one);
            Support z = book.Mapping.ToSupport(other & last);
            yield return (
                "tie",
                blockMaker.Fill(i => Math.Max(1, fullScale / 2) * (blockMaker.Sign(x, i) + blockMaker.Sign(z, i))),
                blockMaker.FlatChannel(fullScale)
            );
        }

        // With one rail silent, or few values that are not zero, many messages tie.
        for (int rail = 0; rail < 2; rail++)
        {
            Support support = book.Mapping.ToSupport(last - (last / 4));
            yield return (
                "tie",
                blockMaker.Fill(i => i % 2 == rail ? blockMaker.Sign(support, i) : 0),
                blockMaker.FlatChannel(1)
            );
        }

        for (int chips = 1; chips <= 6; chips++)
        {
            int first = random.Next(Math.Max(1, book.Chips - chips + 1));
            bool IsLive(int sample) => sample / 2 >= first && sample / 2 < first + chips;
            yield return ("tie", blockMaker.Fill(i => IsLive(i) ? random.NextSign() : 0), blockMaker.FlatChannel(1));
        }
    }

    /// <summary>Pairs of columns that no message selects. A decoder must still answer with a message.</summary>
    private IEnumerable<(string, short[], short[])> InvalidSupports()
    {
        (int a, int b) = book.Mapping.ToSupport(book.Mapping.Messages - 1);

        // Under colex a search must stop short of the diagonal, also where it cuts a tile or ends.
        IEnumerable<int> diagonal = Enumerable
            .Range(0, book.Mapping.HasGroups ? 0 : b)
            .Where(column => MessageVectors.IsAtTileEdge(column) || column == b - 1);
        Support[] supports =
        [
            new(a + 1, b),
            new(b - 1, b),
            new(b, a),
            new(a, a),
            new(0, b),
            new(0, book.Columns - 1),
            new(0, 0),
            .. diagonal.Select(column => new Support(column, column)),
        ];
        return supports
            .Distinct()
            .Where(support => !book.Mapping.TryToMessage(support, out _))
            .Select(support =>
                ("no-codeword", blockMaker.Spread(support, book.Profile.Amplitude), blockMaker.FlatChannel(fullScale))
            );
    }
}
