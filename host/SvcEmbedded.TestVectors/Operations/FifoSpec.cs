using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>Describes the fifo operation: a message in, and the bytes for an FSK radio out.</summary>
internal sealed class FifoSpec : TransmitSpec
{
    public override Stage ResultStage => Stage.Fifo;

    public override Stage[] OptionalStages => [Stage.Fifo];

    public override int FirstFileVersion => 2;

    public override StageSlot[] Stages(Codebook book) =>
        [new(Stage.Fifo, Count: MskPrecoder.FifoBytes(book.Chips), Bytes: 1, Signed: false)];

    public override OperationRunner MakeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits) =>
        new FifoRunner(book, wrongBits);

    private sealed class FifoRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits) : OperationRunner
    {
        public override int[] Run(Stimulus input)
        {
            Span<short> samples = stackalloc short[2 * book.Chips];
            Span<byte> fifo = stackalloc byte[MskPrecoder.FifoBytes(book.Chips)];
            EncodeWithWrongBits(book, wrongBits, Message(input), samples);
            MskPrecoder.Precode(samples, fifo);
            return [.. fifo];
        }
    }
}
