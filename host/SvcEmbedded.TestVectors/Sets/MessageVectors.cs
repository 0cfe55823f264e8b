using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>A clean block for each message that a decoder's other vectors never have as their answer.</summary>
internal static class MessageVectors
{
    public const string Name = "message";

    private const int MaxBitsForEveryMessage = 13;

    // A device that shows its correlations sends long replies. At these sizes, every message would more than double
    // the time of its run on a serial line.
    private const int MinBitsWithLongReplies = 9;
    private const int MaxBitsWithLongReplies = 11;

    // A search works on tiles of a power of two of columns. The edges of larger tiles are among those of this size.
    private const int TileColumns = 16;

    private const ulong RandomStream = 17;

    /// <summary>Whether the default vectors give every message, and not only those at the edges.</summary>
    public static bool AreCompleteByDefault(Codebook book, VisibleStages visible) =>
        book.Bits <= MaxBitsForEveryMessage
        && !(visible.Shows(Stage.Correlation) && book.Bits is >= MinBitsWithLongReplies and <= MaxBitsWithLongReplies);

    /// <summary>The messages that need a block, in a random order.</summary>
    public static int[] Missed(Codebook book, DecoderType kind, IEnumerable<Stimulus> given, bool everyMessage)
    {
        var coverage = new MessageCoverage(book, kind);
        StageSlot slot = new StageLayout(book).Slot(OperationSpec.OperationFor(kind), Stage.Message);
        foreach (TestVector vector in new VectorMaker(book).RunAll(given))
            coverage.Add(slot.Slice(vector.Outputs)[0]);
        int[] messages =
        [
            .. Enumerable
                .Range(0, book.Mapping.Messages)
                .Where(message => coverage.IsMissed(message) && (everyMessage || IsAtEdge(book.Mapping, message))),
        ];
        new SeededRandom(seed: 0, RandomStream).Shuffle(messages.AsSpan());
        return messages;
    }

    /// <summary>Each message's codeword, at a level that needs no shift.</summary>
    public static IEnumerable<Stimulus> Blocks(Codebook book, DecoderType kind, IEnumerable<int> messages)
    {
        var random = new SeededRandom(seed: 0, RandomStream);
        var blockMaker = new BlockMaker(book, random);
        int limit = Math.Min(book.Profile.SampleLimit, book.Profile.SoftLimit);
        short[] h = blockMaker.FlatChannel(1);
        foreach (int message in messages)
        {
            short[] y = blockMaker.Spread(book.Mapping.ToSupport(message), amplitude: 1 + random.Next(limit));
            yield return Stimulus.Decode(Name, kind, y, h);
        }
    }

    public static bool IsAtTileEdge(int index) => index % TileColumns is 0 or TileColumns - 1;

    /// <summary>Whether a message is at a corner of a tile or a group, or on the border of colex's triangle.</summary>
    private static bool IsAtEdge(Mapping mapping, int message)
    {
        (int a, int b) = mapping.ToSupport(message);
        ColumnRange partnersOfA = mapping.QPartners(a);
        ColumnRange partnersOfB = mapping.IPartners(b);
        bool isFirstOrLastA = a == partnersOfB.First || a == partnersOfB.End - 1;
        bool isLastB = b == partnersOfA.End - 1;
        if (!mapping.HasGroups && (isFirstOrLastA || isLastB))
            return true;
        int firstB = mapping.HasGroups ? partnersOfA.First : 0;
        return (isFirstOrLastA || IsAtTileEdge(a - partnersOfB.First)) && (isLastB || IsAtTileEdge(b - firstB));
    }
}
