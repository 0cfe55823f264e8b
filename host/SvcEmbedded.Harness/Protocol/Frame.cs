using System.Buffers.Binary;
using System.IO.Hashing;

namespace SvcEmbedded.Harness.Protocol;

/// <summary>The reason that a device gives for refusing a request.</summary>
internal enum Refusal
{
    NoSession = 1,
    Unsupported = 2,
    Malformed = 3,
}

/// <summary>One frame of docs/protocol.md. A request's type is hello, seeded, or an operation's number.</summary>
/// <param name="Type">The request's type. A reply also sets <see cref="ReplyBit"/>.</param>
/// <param name="Nonce">New for each run, so that replies from an earlier run are ignored.</param>
/// <param name="Sequence">The sequence number, which is new for each transmission, retries included.</param>
/// <param name="Payload">The payload, whose layout depends on the type.</param>
internal sealed record Frame(int Type, uint Nonce, uint Sequence, byte[] Payload)
{
    public const int HelloType = 1;
    public const int SeededType = 5;
    public const int ReplyBit = 0x80;
    public const int RefusalType = 0xFF;

    public const byte Flag = 0x7E;
    public const byte Escape = 0x7D;
    public const byte EscapeXor = 0x20;

    public const int NonceOffset = 1;
    public const int SequenceOffset = 5;
    public const int HeaderBytes = 9;
    public const int CrcBytes = 4;

    public bool IsReply => Type >= ReplyBit;

    public Frame Reply(byte[] payload) => this with { Type = Type | ReplyBit, Payload = payload };

    public Frame Refuse(Refusal why) => this with { Type = RefusalType, Payload = [(byte)why] };

    public byte[] ToWire()
    {
        var body = new byte[HeaderBytes + Payload.Length + CrcBytes];
        body[0] = (byte)Type;
        BinaryPrimitives.WriteUInt32LittleEndian(body.AsSpan(NonceOffset), Nonce);
        BinaryPrimitives.WriteUInt32LittleEndian(body.AsSpan(SequenceOffset), Sequence);
        Payload.CopyTo(body, HeaderBytes);
        Crc32.Hash(body.AsSpan(..^CrcBytes), body.AsSpan(^CrcBytes));

        var wire = new byte[body.Length + body.AsSpan().CountAny(Flag, Escape) + 2];
        int length = 1;
        foreach (byte value in body)
        {
            bool isSpecial = value is Flag or Escape;
            if (isSpecial)
                wire[length++] = Escape;
            wire[length++] = isSpecial ? (byte)(value ^ EscapeXor) : value;
        }

        wire[0] = Flag;
        wire[^1] = Flag;
        return wire;
    }
}
