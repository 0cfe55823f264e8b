using System.Numerics;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Edges;

/// <summary>
/// The shared tools of test-pattern generation for one decoder: an incremental decoder, which is fast on blocks that
/// differ little, a bisection to the decision boundary, and one stream of random numbers. It uses only integers, so
/// every machine makes the same vectors.
/// </summary>
internal sealed class GeneratorContext
{
    // For each site, its matrix entry (±1) in each of the correlations on its rail.
    private readonly int[][] rows;

    // For each rail, the indices of its correlations in the correlation stage.
    private readonly int[][] railIndices;

    // The indices of the correlations that the ml decoder also computes, in ml's order.
    private readonly int[] mlIndices;

    public GeneratorContext(Codebook book, DecoderType kind, VisibleStages visible)
    {
        Book = book;
        BackEnd = new DecoderBackEnd(book, kind);
        StageSlot[] stages = OperationSpec.Of(OperationSpec.OperationFor(kind)).Stages(book);
        Visible = VisibleStages.Of(stages.Select(slot => slot.Stage).Where(visible.Shows));
        Random = new SeededRandom(seed: 0, stream: 2 + (ulong)kind);
        Elements = [.. Enumerable.Range(0, BackEnd.CorrelationCount).Select(BackEnd.ElementAt)];
        int[] IndicesOf(int rail) =>
            [.. Enumerable.Range(0, Elements.Length).Where(index => Elements[index].Rail == rail)];
        railIndices = [.. IqRails.Both.Select(IndicesOf)];
        IEnumerable<(int Column, int Rail)> driven = Enumerable
            .Range(0, book.CorrelationCount)
            .Select(book.ColumnAndRailAt);
        mlIndices = [.. driven.Select(element => BackEnd.IndexOf(element.Column, element.Rail))];
        int[] Row(int site) =>
            Array.ConvertAll(railIndices[site % 2], index => book.Matrix[site / 2, Elements[index].Column]);
        rows = [.. Enumerable.Range(0, SiteCount).Select(Row)];
    }

    public Codebook Book { get; }

    public DecoderBackEnd BackEnd { get; }

    public DecoderType Kind => BackEnd.Kind;

    /// <summary>Whether the decoder is given h. If not, every block's h is 1.</summary>
    public bool HasChannel => BackEnd.HasChannel;

    public VisibleStages Visible { get; }

    public SeededRandom Random { get; }

    /// <summary>The column and rail of each value in the correlation stage.</summary>
    public (int Column, int Rail)[] Elements { get; }

    public Mapping Mapping => Book.Mapping;

    public Profile Profile => Book.Profile;

    /// <summary>The number of sites in a block. A site is one rail of one chip, with index 2·chip + rail.</summary>
    public int SiteCount => 2 * Book.Chips;

    /// <summary>The largest soft value that a channel of unit gain can give.</summary>
    public int UnitGainLimit => Math.Min(Profile.SampleLimit, Profile.SoftLimit);

    /// <summary>The maximum magnitude of a matched-filter output.</summary>
    public int MatchedLimit => HasChannel ? 2 * Profile.SampleLimit * Profile.SampleLimit : Profile.SampleLimit;

    /// <summary>The maximum magnitude that both matched-filter outputs of a chip can have at once.</summary>
    public int MatchedLimitOnBothRails => HasChannel ? MatchedLimit / 2 : MatchedLimit;

    /// <summary>The largest shift that any block can have.</summary>
    public int MaxShift => Stages.Shift([MatchedLimit], Profile.SoftBits);

    /// <summary>
    /// The sites at which a wrong soft value could be observed. Under ml and mmp, a site at which all codewords agree
    /// changes all metrics equally, so it never changes the message.
    /// </summary>
    public IEnumerable<int> ObservableSites()
    {
        int[][] columns = [.. IqRails.Both.Select(rail => Mapping.ColumnsOn(rail).ToArray())];
        bool Varies(int site) => columns[site % 2].DistinctBy(column => Book.Matrix[site / 2, column]).Skip(1).Any();
        bool seesMore = Visible.Shows(Stage.Soft) || Visible.Shows(Stage.Correlation) || Visible.Shows(Stage.Metric);
        return Enumerable.Range(0, SiteCount).Where(site => seesMore || !HasChannel || Varies(site));
    }

    /// <summary>True with probability 1 / chances.</summary>
    public bool OneIn(int chances) => Random.Next(chances) == 0;

    /// <summary>A uniform random integer, with both ends included.</summary>
    public int RandomBetween(int min, int max) => min + Random.Next(Math.Max(0, max - min) + 1);

    public T RandomItem<T>(IReadOnlyList<T> items) => items[Random.Next(items.Count)];

    public Support RandomSupport() => Mapping.ToSupport(Random.Next(Mapping.Messages));

    public int Sign(Support support, int site) => Book.Matrix[site / 2, support.ColumnOn(site % 2)];

    /// <summary>A support's codeword at one amplitude, with one value per site.</summary>
    public int[] Codeword(Support support, int amplitude = 1) =>
        [.. Enumerable.Range(0, SiteCount).Select(site => amplitude * Sign(support, site))];

    /// <summary>Decodes a block. This is faster if a decoded block with nearly the same soft values is given.</summary>
    public DecodedBlock Decode(InputBlock block, DecodedBlock? near = null)
    {
        var matched = new int[SiteCount];
        var soft = new short[SiteCount];
        Stages.Matched(block.Y, block.H, Profile.SampleLimit, matched);
        int shift = Stages.Shift(matched, Profile.SoftBits);
        Stages.Soft(matched, shift, Profile, soft);
        return new DecodedBlock(block, matched, shift, RunBackEnd(soft, near?.Search));
    }

    /// <summary>Runs the stages from correlation onward on any soft values.</summary>
    public SearchState RunBackEnd(short[] soft, SearchState? near = null) => new(BackEnd, soft, Correlate(soft, near));

    public int[] Correlate(short[] soft, SearchState? near = null)
    {
        int[] correlation = near is null ? new int[Elements.Length] : [.. near.Correlation];
        for (int rail = 0; rail < railIndices.Length; rail++)
        {
            Span<int> changes = new int[railIndices[rail].Length];
            for (int site = rail; site < soft.Length; site += 2)
            {
                int change = soft[site] - (near?.Soft[site] ?? 0);
                if (change != 0)
                    AddMultiple(changes, rows[site], change);
            }

            for (int i = 0; i < changes.Length; i++)
                correlation[railIndices[rail][i]] += changes[i];
        }

        return correlation;
    }

    /// <summary>The correlation stage in ml's layout, which is used to choose rival messages.</summary>
    public int[] CorrelateForMl(short[] soft)
    {
        int[] all = Correlate(soft);
        if (all.Length == Book.CorrelationCount)
            return all;
        return [.. mlIndices.Select(index => all[index])];
    }

    /// <summary>
    /// A block with exactly these soft values, which must be within <see cref="UnitGainLimit"/>. Each chip's channel is
    /// 1, j, −1 or −j, so that all four products of the matched filter are exercised.
    /// </summary>
    public InputBlock UnitGainBlock(int[] soft) => UnitGainBlock(soft, UnitChannel());

    public InputBlock UnitGainBlock(int[] soft, short[] h)
    {
        var y = new short[SiteCount];
        for (int i = 0; i < SiteCount; i += 2)
        {
            y[i] = (short)((h[i] * soft[i]) - (h[i + 1] * soft[i + 1]));
            y[i + 1] = (short)((h[i] * soft[i + 1]) + (h[i + 1] * soft[i]));
        }

        return new InputBlock(y, h);
    }

    public short[] UnitChannel()
    {
        var h = new short[SiteCount];
        for (int i = 0; i < SiteCount; i += 2)
        {
            if (HasChannel)
                h[i + Random.Next(2)] = (short)Random.NextSign();
            else
                h[i] = 1;
        }

        return h;
    }

    /// <summary>
    /// Bisects between two blocks to find a decision boundary. Returns two blocks that differ by 1 in one value of y,
    /// of which only the first decodes to the same message as the start. If both ends decode to the same message, it
    /// returns the ends. Values in which the ends agree never change.
    /// </summary>
    public DecodedBlock[] FindBoundary(InputBlock from, InputBlock to)
    {
        DecodedBlock near = Decode(from);
        DecodedBlock far = Decode(to, near);
        while (near.Message != far.Message && Midpoint(near.InputBlock.Y, far.InputBlock.Y) is short[] y)
        {
            DecodedBlock middle = Decode(new InputBlock(y, from.H), near);
            if (middle.Message == near.Message)
                near = middle;
            else
                far = middle;
        }

        return [near, far];
    }

    /// <summary>Finds a decision boundary between two arrays of soft values, under one unit-gain channel.</summary>
    public DecodedBlock[] FindBoundary(int[] from, int[] to)
    {
        short[] h = UnitChannel();
        return FindBoundary(UnitGainBlock(from, h), UnitGainBlock(to, h));
    }

    /// <summary>
    /// The midpoint of two blocks, or null if they differ by at most 1 in total. Odd differences round each way in
    /// turn, so that many differences of 1 are halved too.
    /// </summary>
    public static short[]? Midpoint(short[] one, short[] other)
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
