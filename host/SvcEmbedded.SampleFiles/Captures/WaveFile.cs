using System.Buffers.Binary;
using System.Text;
using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>Reads and writes the header of a stereo WAV or RF64 file, with I on the left and Q on the right.</summary>
internal static class WaveFile
{
    public const int ChunkHeaderBytes = 8;

    private const int FileHeaderBytes = 12;
    private const int FormatBytes = 16;
    private const int MaxChunkBytes = 16 << 20;
    private const int Channels = 2;

    private const int Pcm = 1;
    private const int Float = 3;

    // WAVE_FORMAT_EXTENSIBLE: the actual format code is at the sub-format offset in the chunk.
    private const int Extensible = 0xFFFE;
    private const int SubFormatOffset = 24;

    public static bool Matches(PeekableStream input) =>
        (input.StartsWith("RIFF"u8) || input.StartsWith("RF64"u8) || input.StartsWith("BW64"u8))
        && input.Peek(FileHeaderBytes)
        && input.Head[8..].StartsWith("WAVE"u8);

    /// <summary>
    /// Whether the 8 bytes at the stated end of the samples are more samples, and not a chunk, a tag or another file.
    /// </summary>
    public static bool AreSamples(ReadOnlySpan<byte> next) =>
        next.Length == ChunkHeaderBytes && !IsChunkHeader(next) && !IsFileHeader(next) && !IsId3Tag(next);

    /// <summary>
    /// Skips the chunks after the samples, given the first 8 bytes. Returns whether anything but an ID3 tag follows.
    /// </summary>
    public static bool HasDataAfterChunks(Stream input, Span<byte> next)
    {
        while (IsChunkHeader(next))
        {
            int size = BinaryPrimitives.ReadInt32LittleEndian(next[4..]);
            var body = new byte[size + (size % 2)];
            input.ReadAtLeast(body, body.Length, throwOnEndOfStream: false);
            if (input.ReadAtLeast(next, next.Length, throwOnEndOfStream: false) < next.Length)
                return false;
        }

        return !IsId3Tag(next);
    }

    /// <summary>Reads the header, leaving the stream at the first sample.</summary>
    public static CaptureLayout ReadHeader(Stream input)
    {
        long position = BinaryArray.ReadExactly(input, FileHeaderBytes, "the WAV header").Length;
        CaptureLayout? layout = null;
        long? longSize = null;
        while (true)
        {
            byte[] header = BinaryArray.ReadExactly(
                input,
                ChunkHeaderBytes,
                "the header of a WAV chunk before the samples"
            );
            position += header.Length;
            string name = Encoding.Latin1.GetString(header, 0, 4);
            long size = BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(4));
            if (name == "data")
            {
                return (layout ?? throw Damaged("its samples come before their format")) with
                {
                    HeaderBytes = position,
                    StatedBytes = IsPlaceholder(size) ? longSize : size,
                };
            }

            if (size > MaxChunkBytes)
                throw Damaged($"a chunk before the samples claims {size} bytes");
            byte[] chunk = BinaryArray.ReadExactly(input, (int)(size + (size % 2)), "a WAV chunk before the samples");
            position += chunk.Length;
            if (name == "fmt ")
                layout = ParseFormat(chunk);
            else if (name == "ds64" && chunk.Length >= 16)
                longSize = BinaryPrimitives.ReadInt64LittleEndian(chunk.AsSpan(8)) is > 0 and long bytes ? bytes : null;
        }
    }

    public static byte[] Header(RawType type, double sampleRate, long samples)
    {
        const int HeaderBytes = FileHeaderBytes + (2 * ChunkHeaderBytes) + FormatBytes;
        int frameBytes = Channels * type.Size;
        if (type == RawType.Int8)
            throw new InputException("a WAV file cannot hold signed bytes: give --format cu8");
        if (!double.IsInteger(sampleRate) || sampleRate * frameBytes > uint.MaxValue)
            throw new InputException($"a WAV file cannot state a sample rate of {sampleRate}: write SigMF instead");
        if (samples * frameBytes > uint.MaxValue - HeaderBytes)
            throw new InputException("the samples pass the 4 GiB of a WAV file: write a raw type or SigMF instead");

        var header = new byte[HeaderBytes];
        using var writer = new BinaryWriter(new MemoryStream(header));
        writer.Write("RIFF"u8);
        writer.Write((uint)(HeaderBytes - ChunkHeaderBytes + (samples * frameBytes)));
        writer.Write("WAVEfmt "u8);
        writer.Write(FormatBytes);
        writer.Write((short)(type.IsFloat ? Float : Pcm));
        writer.Write((short)Channels);
        writer.Write((uint)sampleRate);
        writer.Write((uint)(sampleRate * frameBytes));
        writer.Write((short)frameBytes);
        writer.Write((short)(8 * type.Size));
        writer.Write("data"u8);
        writer.Write((uint)(samples * frameBytes));
        return header;
    }

    // Quiet 8-bit samples are letters too, so the size must be plausible as well as the name.
    private static bool IsChunkHeader(ReadOnlySpan<byte> next) =>
        IsChunkName(next[..4])
        && !IsFileHeader(next)
        && BinaryPrimitives.ReadUInt32LittleEndian(next[4..]) <= MaxChunkBytes;

    private static bool IsChunkName(ReadOnlySpan<byte> name) =>
        name.SequenceEqual("_PMX"u8)
        || (
            char.IsAsciiLetter((char)name[0]) && name.ToArray().All(c => c == ' ' || char.IsAsciiLetterOrDigit((char)c))
        );

    private static bool IsFileHeader(ReadOnlySpan<byte> next) =>
        next.StartsWith("RIFF"u8) || next.StartsWith("RF64"u8) || next.StartsWith("BW64"u8);

    private static bool IsId3Tag(ReadOnlySpan<byte> next) => next.StartsWith("ID3"u8) || next.StartsWith("TAG"u8);

    /// <summary>
    /// Whether a data size is a placeholder. A program that writes to a pipe cannot know the size, so it states about 2
    /// or 4 GiB.
    /// </summary>
    private static bool IsPlaceholder(long size) => size is (>= 0x7FFF_0000 and <= 0x8000_0000) or >= 0xFFFF_0000;

    private static CaptureLayout ParseFormat(byte[] chunk)
    {
        if (chunk.Length < FormatBytes)
            throw Damaged("its format is too short");
        int Word(int at) => BinaryPrimitives.ReadUInt16LittleEndian(chunk.AsSpan(at));
        int coding = Word(0) == Extensible && chunk.Length >= SubFormatOffset + 2 ? Word(SubFormatOffset) : Word(0);
        int channels = Word(2);
        uint rate = BinaryPrimitives.ReadUInt32LittleEndian(chunk.AsSpan(4));
        int size = (Word(14) + 7) / 8;
        if (channels != Channels)
        {
            string has = channels == 1 ? "is mono" : $"has {channels} channels";
            throw new InputException($"the WAV file {has}, but I and Q take two: record baseband IQ, not audio");
        }

        RawType type = (coding, size) switch
        {
            (Pcm, 1) => RawType.UInt8,
            (Pcm, 2 or 3 or 4) => RawType.Of('i', size),
            (Float, 4 or 8) => RawType.Of('f', size),
            _ => throw new InputException(
                $"the WAV file has {Word(14)}-bit values in coding {coding}, but only PCM and floats are read"
            ),
        };
        if (Word(12) != Channels * size)
            throw Damaged($"two values of {Word(14)} bits do not take {Word(12)} bytes");
        return new CaptureLayout(SampleFormat.Wav, type) { SampleRate = rate > 0 ? rate : null };
    }

    private static InputException Damaged(string how) => new($"the WAV header is damaged: {how}");
}
