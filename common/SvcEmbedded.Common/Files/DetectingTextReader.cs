using System.Text;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// A text reader that detects the encoding from the first bytes. Unlike <see cref="StreamReader"/>, it blocks only when
/// it has no characters to return, so a line in a pipe is seen as soon as it is complete.
/// </summary>
internal sealed class DetectingTextReader(Stream stream) : TextReader
{
    private const int BufferBytes = 1 << 16;

    private readonly byte[] bytes = new byte[BufferBytes];
    private readonly char[] chars = new char[BufferBytes + 4];
    private Decoder? decoder;
    private int next;
    private int end;
    private bool ended;

    public override int Peek() => Fill() ? chars[next] : -1;

    public override int Read() => Fill() ? chars[next++] : -1;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = Fill() ? Math.Min(buffer.Length, end - next) : 0;
        chars.AsSpan(next, count).CopyTo(buffer);
        next += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        stream.Dispose();
        base.Dispose(disposing);
    }

    private bool Fill()
    {
        while (next == end && !ended)
        {
            int bomLength = 0;
            int count = stream.Read(bytes);
            if (decoder is null)
            {
                count = ReadEnoughToDetect(count);
                (Encoding encoding, bomLength) = TextEncoding.Detect(bytes.AsSpan(0, count));
                decoder = encoding.GetDecoder();
            }

            ended = count == 0;
            end = decoder.GetChars(bytes.AsSpan(bomLength..count), chars, flush: ended);
            next = 0;
        }

        return next < end;
    }

    /// <summary>
    /// Reads on until the encoding can be detected or the stream ends. Returns the number of bytes in the buffer.
    /// </summary>
    private int ReadEnoughToDetect(int count)
    {
        int lastRead = count;
        while (lastRead > 0 && !TextEncoding.CanDetect(bytes.AsSpan(0, count)))
        {
            lastRead = stream.Read(bytes.AsSpan(count));
            count += lastRead;
        }

        return count;
    }
}
