using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>Runs the ml or mmp decoder, optionally with wrong ROM bits to model a faulty device.</summary>
internal sealed class DecodeRunner(
    DecoderBackEnd backEnd,
    DecoderKind kind,
    IReadOnlyList<(int Chip, int Column)> wrongBits
) : OperationRunner
{
    private readonly Codebook book = backEnd.Book;
    private readonly BlockDecoder scalar = new(backEnd.Book, kind, SimdPath.Scalar);
    private BlockDecoder? batch;
    private short[] y = [];
    private short[] h = [];

    public override int[] Run(Stimulus input) =>
        Outputs(scalar, scalar.Decode(DecodeSpec.Y(input), DecodeSpec.H(input)));

    public override int[][] RunBatch(IReadOnlyList<Stimulus> inputs)
    {
        int samples = 2 * book.Chips;
        int length = inputs.Count * samples;
        if (y.Length < length)
        {
            y = new short[length];
            h = new short[length];
        }

        for (int block = 0; block < inputs.Count; block++)
        {
            DecodeSpec.Y(inputs[block]).CopyTo(y.AsSpan(block * samples));
            DecodeSpec.H(inputs[block]).CopyTo(h.AsSpan(block * samples));
        }

        var decisions = new Decision[inputs.Count];
        var outputs = new int[inputs.Count][];
        batch ??= new(book, kind);
        batch.DecodeBatch(y.AsSpan(0, length), h.AsSpan(0, length), decisions, Record);
        return outputs;

        void Record(int block) => outputs[block] = Outputs(batch, decisions[block]);
    }

    private int[] Outputs(BlockDecoder decoder, Decision decision) =>
        [
            .. decoder.Matched,
            decoder.Shift,
            .. decoder.Soft,
            .. backEnd.Outputs(decoder.Soft, decoder.Correlation, decision, wrongBits),
        ];
}
