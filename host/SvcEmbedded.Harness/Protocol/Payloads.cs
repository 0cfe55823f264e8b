using System.Buffers.Binary;
using System.IO.Hashing;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Protocol;

/// <summary>Encodes and parses request and reply payloads, for one codebook and one device's visible stages.</summary>
internal sealed class Payloads
{
    private const int SeededBytes = 11;

    private readonly StageLayout layout;
    private readonly Dictionary<Operation, ReplyLayout> replies = [];

    public Payloads(Codebook book, Hello device)
    {
        layout = new StageLayout(book);
        foreach (Operation operation in OperationSpec.All)
            replies[operation] = new ReplyLayout([.. layout[operation].Where(slot => device.Shows(slot.Stage))]);
    }

    public static byte[] Request(Stimulus input)
    {
        var payload = new byte[InputSlot.Bytes * input.Block.Length];
        for (int i = 0; i < input.Block.Length; i++)
            BinaryPrimitives.WriteInt16LittleEndian(payload.AsSpan(InputSlot.Bytes * i), input.Block[i]);
        return payload;
    }

    public static byte[] Request(SeededVectors batch)
    {
        var payload = new byte[SeededBytes];
        payload[0] = (byte)batch.Operation;
        BinaryPrimitives.WriteUInt32LittleEndian(payload.AsSpan(1), batch.Seed);
        BinaryPrimitives.WriteUInt32LittleEndian(payload.AsSpan(5), batch.First);
        BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(9), (ushort)batch.Count);
        return payload;
    }

    /// <summary>Null where the payload is malformed.</summary>
    public static SeededVectors? ParseSeeded(ReadOnlySpan<byte> payload) =>
        payload.Length != SeededBytes
            ? null
            : new(
                (Operation)payload[0],
                BinaryPrimitives.ReadUInt32LittleEndian(payload[1..]),
                BinaryPrimitives.ReadUInt32LittleEndian(payload[5..]),
                BinaryPrimitives.ReadUInt16LittleEndian(payload[9..])
            );

    /// <summary>Null where the payload is malformed.</summary>
    public Stimulus? ParseRequest(Operation operation, ReadOnlySpan<byte> payload)
    {
        var words = new short[layout.InputWords(operation)];
        if (payload.Length != InputSlot.Bytes * words.Length)
            return null;
        for (int i = 0; i < words.Length; i++)
            words[i] = BinaryPrimitives.ReadInt16LittleEndian(payload[(InputSlot.Bytes * i)..]);
        var input = new Stimulus("", operation, words);
        bool isInRange = layout
            .Inputs(operation)
            .All(slot => slot.Read(input).All(value => value >= slot.Min && value <= slot.Max));
        return isInRange ? input : null;
    }

    public (string Name, int Bytes)[] ReplyParts(Operation operation) => replies[operation].Parts;

    public byte[] Reply(TestVector vector)
    {
        ReplyLayout shape = replies[vector.Input.Operation];
        var payload = new byte[shape.Bytes];
        int at = 0;
        foreach (StageSlot slot in shape.Slots)
        {
            foreach (int value in slot.Slice(vector.Outputs))
            {
                for (int shift = 0; shift < 8 * slot.Bytes; shift += 8)
                    payload[at++] = (byte)(value >> shift);
            }
        }

        return payload;
    }

    /// <summary>
    /// Parses the outputs from a reply of the right length. Stages that the device hides keep their expected values.
    /// </summary>
    public int[] ParseReply(TestVector vector, ReadOnlySpan<byte> payload)
    {
        int[] outputs = [.. vector.Outputs];
        int at = 0;
        foreach (StageSlot slot in replies[vector.Input.Operation].Slots)
        {
            int unused = 32 - (8 * slot.Bytes);
            foreach (ref int output in slot.Slice(outputs))
            {
                int value = 0;
                for (int shift = unused; shift < 32; shift += 8)
                    value |= payload[at++] << shift;
                output = slot.Signed ? value >> unused : value >>> unused;
            }
        }

        return outputs;
    }

    /// <summary>The CRC-32 of the vectors' reply payloads, concatenated in order.</summary>
    public byte[] Digest(IEnumerable<TestVector> vectors)
    {
        var crc = new Crc32();
        foreach (TestVector vector in vectors)
            crc.Append(Reply(vector));
        return crc.GetCurrentHash();
    }

    private sealed record ReplyLayout(StageSlot[] Slots)
    {
        public (string Name, int Bytes)[] Parts { get; } =
        [.. Slots.Select(slot => (slot.Stage.Name(), slot.Count * slot.Bytes))];

        public int Bytes { get; } = Slots.Sum(slot => slot.Count * slot.Bytes);
    }
}
