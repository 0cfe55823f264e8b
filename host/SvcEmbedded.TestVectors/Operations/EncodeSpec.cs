using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>Describes the encode operation: a message in, and its support and samples out.</summary>
internal sealed class EncodeSpec : OperationSpec
{
    public override DecoderType? Decoder => null;

    public override Stage ResultStage => Stage.Samples;

    public override InputSlot[] Inputs(Codebook book) =>
        [new("message", Offset: 0, Count: 1, Min: 0, Max: book.Mapping.Messages - 1)];

    public override StageSlot[] Stages(Codebook book) =>
        [
            new(Stage.Support, Count: 2, Bytes: 2, Signed: false),
            new(Stage.Samples, Count: 2 * book.Chips, Bytes: 2, Signed: true),
        ];

    public override OperationRunner MakeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits) =>
        new EncodeRunner(book, wrongBits);

    public override short[] DrawSeededInput(Codebook book, Func<int> draw) =>
        [(short)(draw() & (book.Mapping.Messages - 1))];

    public override string Label(Stimulus input) => $"{input.Name} {Message(input)}";

    public override string Preview(Stimulus input) => $"Its message is {Message(input)}";

    private static int Message(Stimulus input) => (ushort)input.Block[0];

    private sealed class EncodeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits) : OperationRunner
    {
        public override int[] Run(Stimulus input)
        {
            Span<short> samples = stackalloc short[2 * book.Chips];
            (int a, int b) = Transmitter.Encode(book, Message(input), samples);
            foreach ((int chip, int column) in wrongBits)
            {
                if (column == a)
                    samples[2 * chip] *= -1;
                if (column == b)
                    samples[(2 * chip) + 1] *= -1;
            }

            return [a, b, .. samples];
        }
    }
}
