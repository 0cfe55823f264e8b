using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// The standard vectors: every message for the transmitter, and packets of every size; corner cases, edges and
/// random blocks for the decoders; and sequences that expose state.
/// </summary>
internal static class VectorSet
{
    public const long DefaultCount = 200;
    public const long MaxCount = uint.MaxValue;

    private const int KindsOfBlock = 8;

    /// <summary>
    /// The vectors for an unknown device, which may have any operation and show only the required stages.
    /// </summary>
    public static VectorSource ForAnyDevice(Codebook book, long count, ulong seed, CancellationToken cancel) =>
        For(book, OperationSpec.All, VisibleStages.RequiredOnly, count, seed, cancel);

    /// <summary>Like <see cref="ForAnyDevice"/>, but with vectors of the given operations only.</summary>
    public static VectorSource ForOperations(
        Codebook book,
        IReadOnlyCollection<Operation> operations,
        long count,
        ulong seed,
        CancellationToken cancel
    )
    {
        Operation[] inOrder = [.. OperationSpec.All.Intersect(operations)];
        VectorSource source = For(book, inOrder, VisibleStages.RequiredOnly, count, seed, cancel);
        return new VectorSource(
            source.Vectors.Where(vector => operations.Contains(vector.Input.Operation)),
            source.Counts.ToDictionary(each => each.Key, each => operations.Contains(each.Key) ? each.Value : 0)
        );
    }

    /// <summary>
    /// The vectors for a device with these operations and visible stages. The count is the number of random blocks, and
    /// the seed changes only the random blocks. An operation that the device lacks keeps its corner cases, which a run
    /// then reports as skipped. With everyMessage, each decoder gives every message at any size of codebook.
    /// </summary>
    public static VectorSource For(
        Codebook book,
        IEnumerable<Operation> operations,
        VisibleStages visible,
        long count,
        ulong seed,
        CancellationToken cancel,
        bool everyMessage = false
    )
    {
        DecoderType[] decoders =
        [
            .. operations.Select(operation => OperationSpec.Of(operation).Decoder).OfType<DecoderType>(),
        ];
        IEnumerable<int> messages = Enumerable.Range(0, book.Mapping.Messages);
        var directed = DirectedVectors.Of(book);
        Task<IReadOnlyList<Stimulus>>[] edges =
        [
            .. decoders.Select(kind => Task.Run(() => directed.BoundaryVectors(kind, visible, cancel), cancel)),
        ];
        Stimulus[] fixedPart =
        [
            .. messages.Select(message => Stimulus.Encode("message", message)),
            .. directed.Corners,
            .. edges.SelectMany(task => task.GetAwaiter().GetResult()),
            .. messages.Select(message => Stimulus.Fifo("message", message)),
            .. PacketVectors.For(book),
            .. OrderVectors.For(book, [.. operations]),
        ];

        Dictionary<Operation, long> counts = OperationSpec.All.ToDictionary(operation => operation, _ => 0L);
        foreach (Stimulus input in fixedPart)
            counts[input.Operation]++;
        foreach ((int turn, DecoderType decoder) in decoders.Index())
            counts[OperationSpec.OperationFor(decoder)] += (count + decoders.Length - 1 - turn) / decoders.Length;

        // There may be too many of these blocks to hold, so they are made as they are sent.
        IEnumerable<Stimulus> clean = [];
        everyMessage |= MessageVectors.AreCompleteByDefault(book, visible);
        foreach (DecoderType decoder in decoders)
        {
            int[] missed = directed.MissedMessages(decoder, visible, everyMessage, cancel);
            counts[OperationSpec.OperationFor(decoder)] += missed.Length;
            clean = clean.Concat(MessageVectors.Blocks(book, decoder, missed));
        }

        IEnumerable<Stimulus> random = decoders.Length == 0 ? [] : RandomBlocks(book, decoders, count, seed);
        return new VectorSource(new VectorMaker(book).RunAll(fixedPart.Concat(clean).Concat(random)), counts);
    }

    /// <summary>Random blocks for the decoders in turn. Each decoder gets every kind of block.</summary>
    private static IEnumerable<Stimulus> RandomBlocks(Codebook book, DecoderType[] decoders, long count, ulong seed)
    {
        var random = new SeededRandom(seed, stream: 1);
        var blockMaker = new BlockMaker(book, random);
        for (long index = 0; index < count; index++)
        {
            DecoderType decoder = decoders[index % decoders.Length];
            bool isBlockFading = !DecoderBackEnd.TakesChannel(decoder);
            (string name, (short[] y, short[] h)) = (index / decoders.Length % KindsOfBlock) switch
            {
                0 or 1 => ("noisy-awgn", blockMaker.Received(fading: false, noise: 4 + random.Next(40))),
                2 or 3 => (
                    "noisy-rayleigh",
                    blockMaker.Received(fading: true, noise: 4 + random.Next(40), isBlockFading)
                ),
                4 => ("clean-rayleigh", blockMaker.Received(fading: true, noise: 0, isBlockFading)),
                5 => ("clean-awgn", blockMaker.Received(fading: false, noise: 0)),
                6 => ("faint-noise", (blockMaker.Uniform(2), blockMaker.Uniform(1))),
                _ => ("noise", (blockMaker.Uniform(1 + random.Next(16)), blockMaker.Uniform(1 + random.Next(16)))),
            };
            yield return Stimulus.Decode(name, decoder, y, h);
        }
    }
}
