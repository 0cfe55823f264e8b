using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>What the transmitter's operations share. Their only input is a message, unless they override it.</summary>
internal abstract class TransmitSpec : OperationSpec
{
    public override DecoderType? Decoder => null;

    public override InputSlot[] Inputs(Codebook book) =>
        [new("message", Offset: 0, Count: 1, Min: 0, Max: book.Mapping.Messages - 1)];

    public override short[] DrawSeededInput(Codebook book, Func<int> draw) =>
        [(short)(draw() & (book.Mapping.Messages - 1))];

    public override int[] SentMessages(Codebook book, Stimulus input) => [Message(input)];

    public override string Label(Stimulus input) => $"{input.Name} {Message(input)}";

    public override string Preview(Stimulus input) => $"Its message is {Message(input)}";

    /// <summary>Encodes a message as a device with these wrong ROM bits would.</summary>
    protected static Support EncodeWithWrongBits(
        Codebook book,
        IReadOnlyList<(int Chip, int Column)> wrongBits,
        int message,
        Span<short> samples
    )
    {
        Support support = Transmitter.Encode(book, message, samples);
        foreach ((int chip, int column) in wrongBits)
        {
            if (column == support.A)
                samples[2 * chip] *= -1;
            if (column == support.B)
                samples[(2 * chip) + 1] *= -1;
        }

        return support;
    }

    protected static int Message(Stimulus input) => (ushort)input.Block[0];
}
