using System.Buffers.Binary;
using System.IO.Hashing;

namespace SvcEmbedded.Harness.Protocol;

/// <summary>Extracts frames from a byte stream. After any error, it resynchronises at the next flag byte.</summary>
internal sealed class FrameParser
{
    // The longest reply, at 256 chips and 4096 columns, has 35,849 bytes.
    private readonly byte[] body = new byte[40_000];
    private int length;
    private bool escaped;
    private bool overflowed;

    /// <summary>The number of byte runs between two flags that were not valid frames.</summary>
    public long BadFrames { get; private set; }

    /// <summary>
    /// The nonce field of the last bad frame, which tells a damaged reply from noise. Null if that frame was too short.
    /// </summary>
    public uint? LastBadNonce { get; private set; }

    /// <summary>Returns the frame that this byte completes, or null.</summary>
    public Frame? Add(byte value)
    {
        if (value == Frame.Flag)
            return Finish();
        if (value == Frame.Escape && !escaped)
        {
            escaped = true;
            return null;
        }

        if (length < body.Length)
            body[length++] = escaped ? (byte)(value ^ Frame.EscapeXor) : value;
        else
            overflowed = true;
        escaped = false;
        return null;
    }

    private static uint Word(ReadOnlySpan<byte> bytes, int offset) =>
        BinaryPrimitives.ReadUInt32LittleEndian(bytes[offset..]);

    private static bool HasValidCrc(ReadOnlySpan<byte> bytes)
    {
        int crcOffset = bytes.Length - Frame.CrcBytes;
        return crcOffset >= Frame.HeaderBytes && Crc32.HashToUInt32(bytes[..crcOffset]) == Word(bytes, crcOffset);
    }

    private Frame? Finish()
    {
        ReadOnlySpan<byte> bytes = body.AsSpan(0, length);
        bool broken = escaped || overflowed;
        length = 0;
        escaped = false;
        overflowed = false;
        if (!broken && HasValidCrc(bytes))
        {
            byte[] payload = [.. bytes[Frame.HeaderBytes..^Frame.CrcBytes]];
            return new Frame(bytes[0], Word(bytes, Frame.NonceOffset), Word(bytes, Frame.SequenceOffset), payload);
        }

        if (broken || !bytes.IsEmpty)
        {
            BadFrames++;
            LastBadNonce = bytes.Length >= Frame.HeaderBytes ? Word(bytes, Frame.NonceOffset) : null;
        }

        return null;
    }
}
