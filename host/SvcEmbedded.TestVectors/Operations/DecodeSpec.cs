using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>
/// Describes a decode operation: y and h in, and every stage from the matched filter onward out. The blind decoder has
/// neither h nor a matched stage.
/// </summary>
internal sealed class DecodeSpec(DecoderType kind) : OperationSpec
{
    private readonly bool hasChannel = DecoderBackEnd.TakesChannel(kind);

    public override DecoderType? Decoder => kind;

    public override Stage ResultStage => Stage.Message;

    public static ReadOnlySpan<short> Y(Stimulus input) =>
        DecoderBackEnd.TakesChannel(Of(input.Operation).Decoder!.Value)
            ? input.Block.AsSpan(0, input.Block.Length / 2)
            : input.Block;

    /// <summary>The channel estimate. It is empty for the blind decoder.</summary>
    public static ReadOnlySpan<short> H(Stimulus input) => input.Block.AsSpan(Y(input).Length);

    public override InputSlot[] Inputs(Codebook book)
    {
        var y = new InputSlot("y", Offset: 0, 2 * book.Chips, short.MinValue, short.MaxValue);
        return hasChannel ? [y, y with { Name = "h", Offset = y.Count }] : [y];
    }

    public override StageSlot[] Stages(Codebook book)
    {
        int samples = 2 * book.Chips;
        int softBytes = book.Profile.SoftBits <= 8 ? 1 : 2;
        StageSlot[] matched = hasChannel ? [new(Stage.Matched, samples, Bytes: 4, Signed: true)] : [];
        return
        [
            .. matched,
            new(Stage.Shift, Count: 1, Bytes: 1, Signed: false),
            new(Stage.Soft, samples, softBytes, Signed: true),
            new(Stage.Correlation, new DecoderBackEnd(book, kind).CorrelationCount, 2 * softBytes, Signed: true),
            new(Stage.Message, Count: 1, Bytes: 2, Signed: false),
            new(Stage.Metric, Count: 1, Bytes: 4, Signed: true),
            new(Stage.Confidence, Count: 1, Bytes: 1, Signed: false),
            new(Stage.Erased, Count: 1, Bytes: 1, Signed: false),
        ];
    }

    public override OperationRunner MakeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits)
    {
        var backEnd = new DecoderBackEnd(book, kind);
        return kind switch
        {
            DecoderType.Ml => new DecodeRunner(backEnd, DecoderKind.Ml, wrongBits),
            DecoderType.Mmp => new DecodeRunner(backEnd, DecoderKind.Mmp, wrongBits),
            DecoderType.Blind => new BlindRunner(backEnd, wrongBits),
        };
    }

    /// <summary>Each of y and h is uniform over a signed width of 1 to 16 bits, which its first draw chooses.</summary>
    public override short[] DrawSeededInput(Codebook book, Func<int> draw)
    {
        InputSlot[] slots = Inputs(book);
        var block = new short[slots.Sum(slot => slot.Count)];
        foreach (InputSlot slot in slots)
        {
            int droppedBits = draw() >> 12;
            foreach (ref short sample in block.AsSpan(slot.Offset, slot.Count))
                sample = (short)((draw() >> droppedBits) - (0x8000 >> droppedBits));
        }

        return block;
    }

    public override string Preview(Stimulus input) =>
        $"Its y starts {Y(input)[0]} {Y(input)[1]}" + (hasChannel ? $", and its h {H(input)[0]} {H(input)[1]}" : "");
}
