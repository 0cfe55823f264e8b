using System.Globalization;
using System.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>
/// Buffers formatted numbers or raw bytes for a stream, with no allocation per value. The caller must call
/// <see cref="Flush"/> at the end.
/// </summary>
internal sealed class ByteWriter(Stream output)
{
    // The maximum characters for an int: a sign, ten digits and a separator.
    private const int MaxNumberChars = 12;

    private readonly byte[] buffer = new byte[1 << 16];
    private int length;

    /// <summary>Reserves the next bytes of the output, for the caller to fill.</summary>
    public Span<byte> Reserve(int count)
    {
        MakeRoom(count);
        length += count;
        return buffer.AsSpan(length - count, count);
    }

    public void WriteNumber(int value, char separator)
    {
        MakeRoom(MaxNumberChars);
        value.TryFormat(buffer.AsSpan(length), out int written, provider: NumberFormatInfo.InvariantInfo);
        buffer[length + written] = (byte)separator;
        length += written + 1;
    }

    /// <summary>Writes ASCII text that is shorter than the buffer, and a separator.</summary>
    public void WriteText(string ascii, char separator)
    {
        Span<byte> bytes = Reserve(ascii.Length + 1);
        Encoding.ASCII.GetBytes(ascii, bytes);
        bytes[^1] = (byte)separator;
    }

    public void WriteLine(string ascii) => WriteText(ascii, '\n');

    public void Flush()
    {
        if (length > 0)
            output.Write(buffer, 0, length);
        length = 0;
    }

    private void MakeRoom(int count)
    {
        if (length + count > buffer.Length)
            Flush();
    }
}
