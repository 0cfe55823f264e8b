using System.Numerics;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// What the makers of edge vectors share: a decoder that is quick on blocks that differ little, and one stream of
/// random numbers. All is in integers, so every machine makes the same vectors.
/// </summary>
internal sealed class Workbench
{
    // For each site, its sign in each of its rail's elements of the correlation stage.
    private readonly int[][] rows;

    // For each rail, where those elements are.
    private readonly int[][] places;

    // Where the elements are that ml has too.
    private readonly int[] drivenPlaces;

    public Workbench(Codebook book, DecoderType kind, Sight sight)
    {
        Book = book;
        Searcher = new Searcher(book, kind);
        StageSlot[] stages = OperationSpec.Of(OperationSpec.Running(kind)).Stages(book);
        Sight = Sight.Of(stages.Select(slot => slot.Stage).Where(sight.Shows));
        Random = new SeededRandom(seed: 0, stream: 2 + (ulong)kind);
        Elements = [.. Enumerable.Range(0, Searcher.Correlations).Select(Searcher.ElementAt)];
        int[] PlacesOf(int rail) =>
            [.. Enumerable.Range(0, Elements.Length).Where(index => Elements[index].Rail == rail)];
        places = [.. Rails.Both.Select(PlacesOf)];
        IEnumerable<(int Column, int Rail)> driven = Enumerable.Range(0, book.Correlations).Select(book.CorrelationAt);
        drivenPlaces = [.. driven.Select(element => Searcher.IndexOf(element.Column, element.Rail))];
        int[] Row(int site) =>
            Array.ConvertAll(places[site % 2], index => book.Matrix[site / 2, Elements[index].Column]);
        rows = [.. Enumerable.Range(0, Sites).Select(Row)];
    }

    public Codebook Book { get; }

    public Searcher Searcher { get; }

    public DecoderType Kind => Searcher.Kind;

    /// <summary>Where it is false, every block's h is 1.</summary>
    public bool HasChannel => Searcher.HasChannel;

    public Sight Sight { get; }

    public SeededRandom Random { get; }

    /// <summary>Whose each value of the correlation stage is.</summary>
    public (int Column, int Rail)[] Elements { get; }

    public Mapping Mapping => Book.Mapping;

    public Profile Profile => Book.Profile;

    public int Sites => 2 * Book.Chips;

    /// <summary>The largest soft value that a channel of unit gain can give.</summary>
    public int PlainLimit => Math.Min(Profile.SampleLimit, Profile.SoftLimit);

    /// <summary>The largest size of the matched filter's output.</summary>
    public int MatchedLimit => HasChannel ? 2 * Profile.SampleLimit * Profile.SampleLimit : Profile.SampleLimit;

    /// <summary>The largest size that both outputs of a chip can have at once.</summary>
    public int LimitOfBothRails => HasChannel ? MatchedLimit / 2 : MatchedLimit;

    /// <summary>The largest shift that any block can have.</summary>
    public int MostShift => Stages.Shift([MatchedLimit], Profile.SoftBits);

    /// <summary>
    /// The sites at which a wrong soft value could be seen. One at which all codewords agree moves all metrics alike.
    /// </summary>
    public IEnumerable<int> TellingSites()
    {
        int[][] columns = [.. Rails.Both.Select(rail => Mapping.ColumnsOn(rail).ToArray())];
        bool Varies(int site) => columns[site % 2].DistinctBy(column => Book.Matrix[site / 2, column]).Skip(1).Any();
        bool seesMore = Sight.Shows(Stage.Soft) || Sight.Shows(Stage.Correlation) || Sight.Shows(Stage.Metric);
        return Enumerable.Range(0, Sites).Where(site => seesMore || !HasChannel || Varies(site));
    }

    public bool OneIn(int chances) => Random.Next(chances) == 0;

    /// <summary>Both ends are included.</summary>
    public int Between(int least, int most) => least + Random.Next(Math.Max(0, most - least) + 1);

    public T AnyOf<T>(IReadOnlyList<T> items) => items[Random.Next(items.Count)];

    public Support AnySupport() => Mapping.ToSupport(Random.Next(Mapping.Messages));

    public int Sign(Support support, int site) => Book.Matrix[site / 2, support.ColumnOn(site % 2)];

    /// <summary>A support's signs, at one size.</summary>
    public int[] Codeword(Support support, int size = 1) =>
        [.. Enumerable.Range(0, Sites).Select(site => size * Sign(support, site))];

    /// <summary>Decodes a block. That is quicker if a trial with nearly the same soft values is given.</summary>
    public Trial Run(Block block, Trial? near = null)
    {
        var matched = new int[Sites];
        var soft = new short[Sites];
        Stages.Matched(block.Y, block.H, Profile.SampleLimit, matched);
        int shift = Stages.Shift(matched, Profile.SoftBits);
        Stages.Soft(matched, shift, Profile, soft);
        return new Trial(block, matched, shift, Search(soft, near?.Standings));
    }

    /// <summary>The stages from correlation on, for any soft values.</summary>
    public Standings Search(short[] soft, Standings? near = null) => new(Searcher, soft, Correlate(soft, near));

    public int[] Correlate(short[] soft, Standings? near = null)
    {
        int[] correlation = near is null ? new int[Elements.Length] : [.. near.Correlation];
        for (int rail = 0; rail < places.Length; rail++)
        {
            Span<int> changes = new int[places[rail].Length];
            for (int site = rail; site < soft.Length; site += 2)
            {
                int change = soft[site] - (near?.Soft[site] ?? 0);
                if (change != 0)
                    AddMultiple(changes, rows[site], change);
            }

            for (int i = 0; i < changes.Length; i++)
                correlation[places[rail][i]] += changes[i];
        }

        return correlation;
    }

    /// <summary>The correlation stage as ml has it, which is what rivals are chosen by.</summary>
    public int[] CorrelateForMl(short[] soft)
    {
        int[] all = Correlate(soft);
        if (all.Length == Book.Correlations)
            return all;
        return [.. drivenPlaces.Select(place => all[place])];
    }

    /// <summary>
    /// A block whose soft values are exactly these, which must be within <see cref="PlainLimit"/>. Each chip's
    /// channel is 1, j, −1 or −j, so that every product of the matched filter has a part in it.
    /// </summary>
    public Block Plain(int[] soft) => Plain(soft, UnitChannel());

    public Block Plain(int[] soft, short[] h)
    {
        var y = new short[Sites];
        for (int i = 0; i < Sites; i += 2)
        {
            y[i] = (short)((h[i] * soft[i]) - (h[i + 1] * soft[i + 1]));
            y[i + 1] = (short)((h[i] * soft[i + 1]) + (h[i + 1] * soft[i]));
        }

        return new Block(y, h);
    }

    public short[] UnitChannel()
    {
        var h = new short[Sites];
        for (int i = 0; i < Sites; i += 2)
        {
            if (HasChannel)
                h[i + Random.Next(2)] = (short)Random.NextSign();
            else
                h[i] = 1;
        }

        return h;
    }

    /// <summary>
    /// Two blocks on the way from one to another that differ by 1 in one value of y, of which only the first is
    /// decided as the start is.
    /// If the ends are decided alike, it gives the ends. Values in which the ends agree never move.
    /// </summary>
    public Trial[] Edge(Block from, Block to)
    {
        Trial near = Run(from);
        Trial far = Run(to, near);
        while (near.Message != far.Message && Halfway(near.Block.Y, far.Block.Y) is short[] y)
        {
            Trial middle = Run(new Block(y, from.H), near);
            if (middle.Message == near.Message)
                near = middle;
            else
                far = middle;
        }

        return [near, far];
    }

    /// <summary>The same between two lists of soft values.</summary>
    public Trial[] Edge(int[] from, int[] to)
    {
        short[] h = UnitChannel();
        return Edge(Plain(from, h), Plain(to, h));
    }

    /// <summary>Null where they are neighbours. Odd differences round up and down in turn, so they halve too.</summary>
    public static short[]? Halfway(short[] one, short[] other)
    {
        var middle = new short[one.Length];
        long distance = 0;
        bool roundsAway = false;
        for (int i = 0; i < one.Length; i++)
        {
            int difference = other[i] - one[i];
            int odd = difference % 2;
            distance += Math.Abs(difference);
            middle[i] = (short)(one[i] + (difference / 2) + (roundsAway ? odd : 0));
            roundsAway ^= odd != 0;
        }

        return distance > 1 ? middle : null;
    }

    private static void AddMultiple(Span<int> sums, ReadOnlySpan<int> row, int factor)
    {
        int i = 0;
        for (; i + Vector<int>.Count <= sums.Length; i += Vector<int>.Count)
            (new Vector<int>(sums[i..]) + (new Vector<int>(row[i..]) * factor)).CopyTo(sums[i..]);
        for (; i < sums.Length; i++)
            sums[i] += row[i] * factor;
    }
}
