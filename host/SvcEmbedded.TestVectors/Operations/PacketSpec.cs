using SvcEmbedded.Model;

namespace SvcEmbedded.TestVectors.Operations;

/// <summary>
/// Describes the packet operation: a payload and a network in, and the packet's messages and FIFO bytes out. Inputs and
/// stages have the size of the longest packet. Zeros follow a shorter packet's outputs.
/// </summary>
internal sealed class PacketSpec : TransmitSpec
{
    private static readonly InputSlot Size = new("bytes", Offset: 0, Count: 1, Min: 1, PacketFormat.MaxBytes);
    private static readonly InputSlot Network = new("network", Offset: 1, Count: 1, Min: 0, PacketFormat.MaxNetwork);
    private static readonly InputSlot Payload = new("payload", Offset: 2, PacketFormat.MaxBytes, Min: 0, byte.MaxValue);

    public static PacketFormat Longest { get; } = new(PacketFormat.MaxBytes, Network: 0);

    public override Stage ResultStage => Stage.Packet;

    public override Stage[] OptionalStages => [Stage.Codewords, Stage.Packet];

    public override int FirstFileVersion => 3;

    /// <summary>The buffer has the longest payload's size. A device must ignore the bytes after the payload.</summary>
    public static Stimulus Input(string name, PacketFormat format, IEnumerable<byte> buffer) =>
        new(name, Operation.Packet, [(short)format.Bytes, (short)format.Network, .. buffer.Select(b => (short)b)]);

    public override InputSlot[] Inputs(Codebook book) => [Size, Network, Payload];

    public override StageSlot[] Stages(Codebook book) =>
        [
            new(Stage.Codewords, Longest.Codewords(book.Bits), Bytes: 2, Signed: false),
            new(Stage.Packet, MskPrecoder.FifoBytes(Longest.Chips(book)), Bytes: 1, Signed: false),
        ];

    public override OperationRunner MakeRunner(Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits) =>
        new PacketRunner(this, book, wrongBits);

    public override short[] DrawSeededInput(Codebook book, Func<int> draw)
    {
        var format = new PacketFormat(Bytes: (draw() % PacketFormat.MaxBytes) + 1, Network: draw());
        return Input("", format, Enumerable.Range(0, PacketFormat.MaxBytes).Select(_ => (byte)(draw() >> 8))).Block;
    }

    public override int[] SentMessages(Codebook book, Stimulus input) =>
        Transmitter.PacketMessages(book, PayloadOf(input), Network.Read(input)[0]);

    public override string Label(Stimulus input) => $"{input.Name} {Describe(input)}";

    public override string Preview(Stimulus input) => $"Its payload is {Describe(input)}";

    private static byte[] PayloadOf(Stimulus input) =>
        Array.ConvertAll(Payload.Read(input)[..Size.Read(input)[0]], value => (byte)value);

    private static string Describe(Stimulus input) =>
        $"{Convert.ToHexStringLower(PayloadOf(input))} on network {Network.Read(input)[0]}";

    private sealed class PacketRunner(PacketSpec spec, Codebook book, IReadOnlyList<(int Chip, int Column)> wrongBits)
        : OperationRunner
    {
        public override int[] Run(Stimulus input)
        {
            int[] messages = spec.SentMessages(book, input);
            int blockSamples = 2 * book.Chips;
            var samples = new short[messages.Length * blockSamples];
            foreach ((int position, int message) in messages.Index())
                EncodeWithWrongBits(book, wrongBits, message, samples.AsSpan(position * blockSamples, blockSamples));

            var fifo = new byte[MskPrecoder.FifoBytes(Longest.Chips(book))];
            MskPrecoder.Precode(samples, fifo.AsSpan(0, MskPrecoder.FifoBytes(messages.Length * book.Chips)));
            Array.Resize(ref messages, Longest.Codewords(book.Bits));
            return [.. messages, .. fifo];
        }
    }
}
