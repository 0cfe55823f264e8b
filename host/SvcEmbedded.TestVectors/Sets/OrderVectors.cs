using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// Sequences that expose state which one call leaves for the next: messages out of order, each operation after each
/// operation, and inputs that repeat in whole or in part.
/// </summary>
internal sealed class OrderVectors
{
    public const string Name = "order";

    private const int MaxRandomMessages = 64;
    private const int MessagesPerRandomMessage = 8;
    private const ulong RandomStream = 16;

    // The noise's standard deviation, in sixteenths of the signal level.
    private const int Noise = 8;

    private readonly Codebook book;
    private readonly SeededRandom random = new(seed: 0, RandomStream);
    private readonly BlockMaker blockMaker;

    private OrderVectors(Codebook book)
    {
        this.book = book;
        blockMaker = new BlockMaker(book, random);
    }

    /// <summary>Each pair of vectors stays adjacent on a device that skips some of the operations.</summary>
    public static IEnumerable<Stimulus> For(Codebook book, IReadOnlyList<Operation> operations)
    {
        var maker = new OrderVectors(book);
        return
        [
            .. operations.SelectMany(maker.WithinOperation),
            .. operations.SelectMany(first => operations.SelectMany(second => maker.Transitions(first, second))),
        ];
    }

    private static Stimulus Make(Operation operation, AnyInput input) =>
        OperationSpec.Of(operation).Decoder is DecoderType kind ? Stimulus.Decode(Name, kind, input.Y, input.H)
        : operation == Operation.Packet ? PacketVectors.Numbered(Name, input.Message)
        : new Stimulus(Name, operation, [(short)input.Message]);

    private IEnumerable<Stimulus> WithinOperation(Operation operation)
    {
        if (operation == Operation.Packet)
            return PacketVectors.ThatShareAPart(Name);
        AnyInput start = Draw();
        IEnumerable<AnyInput> inputs = OperationSpec.Of(operation).Decoder is null
            ? MessagesOutOfOrder().Select(message => start with { Message = message })
            : BlocksThatShareAPart(start);
        return inputs.Select(input => Make(operation, input));
    }

    /// <summary>The longest jumps, a change of each single bit in both directions, and random jumps.</summary>
    private IEnumerable<int> MessagesOutOfOrder()
    {
        int messages = book.Mapping.Messages;
        int last = messages - 1;
        int start = random.Next(messages);
        int randomCount = Math.Min(MaxRandomMessages, messages / MessagesPerRandomMessage);
        return
        [
            last,
            0,
            last,
            last - 1,
            start,
            .. Enumerable.Range(0, book.Bits).SelectMany(bit => new[] { start ^ (1 << bit), start }),
            .. Enumerable.Range(0, randomCount).Select(_ => random.Next(messages)),
        ];
    }

    /// <summary>The same y under another channel, and then another y under that channel.</summary>
    private IEnumerable<AnyInput> BlocksThatShareAPart(AnyInput start)
    {
        AnyInput other = Draw();
        return [start, start with { H = other.H }, other];
    }

    /// <summary>The second operation gets another input, then the same input, and then silence or message 0.</summary>
    private IEnumerable<Stimulus> Transitions(Operation first, Operation second)
    {
        AnyInput repeated = Draw();
        short[] zeros = blockMaker.FlatChannel(0);
        (AnyInput Before, AnyInput After)[] pairs =
        [
            (Draw(), Draw()),
            (repeated, repeated),
            (Draw(), new AnyInput(0, zeros, zeros)),
        ];
        return pairs.SelectMany(pair => new[] { Make(first, pair.Before), Make(second, pair.After) });
    }

    private AnyInput Draw()
    {
        (short[] y, short[] h) = blockMaker.Received(fading: true, Noise, isBlockFading: true);
        return new AnyInput(random.Next(book.Mapping.Messages), y, h);
    }

    /// <summary>An input for any operation, which takes only the parts that it needs.</summary>
    private sealed record AnyInput(int Message, short[] Y, short[] H);
}
