using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>Describes the encode operation: a message in, and its support and samples out.</summary>
internal sealed class EncodeSpec : TransmitSpec
{
    public override Stage ResultStage => Stage.Samples;

    public override StageSlot[] Stages(Codebook book) =>
        [
            new(Stage.Support, Count: 2, Bytes: 2, Signed: false),
            new(Stage.Samples, Count: 2 * book.Chips, Bytes: 2, Signed: true),
        ];

    public override OperationRunner MakeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits) =>
        new EncodeRunner(book, wrongBits);

    private sealed class EncodeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits) : OperationRunner
    {
        public override int[] Run(Stimulus input)
        {
            Span<short> samples = stackalloc short[2 * book.Chips];
            (int a, int b) = EncodeWithWrongBits(book, wrongBits, Message(input), samples);
            return [a, b, .. samples];
        }
    }
}
