using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles;

/// <summary>Gathers blocks as they are read, decodes them in batches, and writes a CSV row for each.</summary>
internal sealed class BlockQueue(Codebook book, DecoderType choice, Stream stream, CancellationToken cancel)
{
    private const int Capacity = 512;

    private readonly DecodeBatch decode = CreateDecoder(book, choice);
    private readonly short[] y = new short[Capacity * 2 * book.Chips];
    private readonly short[] h = new short[Capacity * 2 * book.Chips];
    private readonly Decision[] decisions = new Decision[Capacity];
    private readonly ByteWriter output = new(stream);

    // The flat, full-scale channel estimate that is used for a block with no h.
    private readonly short[] flatChannel =
    [
        .. Enumerable.Range(0, 2 * book.Chips).Select(i => (short)(i % 2 == 0 ? book.Profile.SampleLimit : 0)),
    ];
    private int pendingBlocks;

    private delegate void DecodeBatch(ReadOnlySpan<short> y, ReadOnlySpan<short> h, Span<Decision> decisions);

    /// <summary>Whether any block came with a channel estimate, h.</summary>
    public bool HadChannelEstimate { get; private set; }

    /// <summary>The number of blocks decoded so far, excluding those still queued.</summary>
    public long DecodedBlocks { get; private set; }

    public bool HasNoBlocks => DecodedBlocks + pendingBlocks == 0;

    /// <summary>The number of values in one block's y, and also in its h: 2 per chip.</summary>
    public int ValuesPerBlock => flatChannel.Length;

    /// <summary>Queues one block: y alone, or y followed by h.</summary>
    public void Add(ReadOnlySpan<short> block)
    {
        block[..ValuesPerBlock].CopyTo(y.AsSpan(pendingBlocks * ValuesPerBlock));
        (block.Length > ValuesPerBlock ? block[ValuesPerBlock..] : flatChannel).CopyTo(
            h.AsSpan(pendingBlocks * ValuesPerBlock)
        );
        HadChannelEstimate |= block.Length > ValuesPerBlock;
        pendingBlocks++;
        if (pendingBlocks == Capacity)
            Flush();
    }

    public void Flush()
    {
        cancel.ThrowIfCancellationRequested();
        if (pendingBlocks == 0)
            return;
        if (DecodedBlocks == 0)
            output.WriteLine("message,confidence,erased,metric");
        Span<Decision> batch = decisions.AsSpan(0, pendingBlocks);
        decode(y.AsSpan(0, pendingBlocks * ValuesPerBlock), h.AsSpan(0, pendingBlocks * ValuesPerBlock), batch);
        DecodedBlocks += pendingBlocks;
        pendingBlocks = 0;

        foreach (Decision decision in batch)
        {
            output.WriteNumber(decision.Message, ',');
            output.WriteNumber(decision.Confidence, ',');
            output.WriteNumber(decision.Erased ? 1 : 0, ',');
            output.WriteNumber(decision.Metric, '\n');
        }

        output.Flush();
    }

    private static DecodeBatch CreateDecoder(Codebook book, DecoderType choice) =>
        choice switch
        {
            DecoderType.Ml => new BlockDecoder(book, DecoderKind.Ml).DecodeBatch,
            DecoderType.Mmp => new BlockDecoder(book, DecoderKind.Mmp).DecodeBatch,
            DecoderType.Blind => WithoutChannel(new BlindDecoder(book)),
        };

    private static DecodeBatch WithoutChannel(BlindDecoder blind) => (y, _, batch) => blind.DecodeBatch(y, batch);
}
