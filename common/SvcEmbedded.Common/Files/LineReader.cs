using System.Buffers;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>Reads lines with any kind of line ending, in bounded memory.</summary>
/// <param name="text">The source of the lines.</param>
/// <param name="beforeWait">Called before each read that may block, so that the caller can flush its output.</param>
internal sealed class LineReader(TextReader text, Action beforeWait)
{
    public const int MaxLength = 1 << 20;

    public static readonly SearchValues<char> LineEnds = SearchValues.Create("\r\n\u0085\u2028\u2029");

    private char[] buffer = new char[1 << 16];
    private int start;
    private int end;
    private bool afterCr;
    private bool ended;

    /// <summary>The number of the last line read, counting from 1.</summary>
    public long LineNumber { get; private set; }

    /// <summary>
    /// Reads the next line, or returns false at the end. The line is valid until the next call, and the caller may
    /// modify it.
    /// </summary>
    public bool TryRead(out Memory<char> line)
    {
        int searched = 0;
        while (true)
        {
            // The LF of a CRLF may come in a later read than its CR.
            if (afterCr && start < end)
            {
                if (buffer[start] == '\n')
                    start++;
                afterCr = false;
            }

            int found = buffer.AsSpan((start + searched)..end).IndexOfAny(LineEnds);
            if (found >= 0 || ended)
            {
                line = buffer.AsMemory(start..(found < 0 ? end : start + searched + found));
                start = Math.Min(end, start + line.Length + 1);
                afterCr = found >= 0 && buffer[start - 1] == '\r';
                LineNumber++;
                return found >= 0 || !line.IsEmpty;
            }

            searched = end - start;
            Fill();
        }
    }

    private void Fill()
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        end -= start;
        start = 0;
        if (end > MaxLength)
            throw new InputException($"line {LineNumber + 1} is past the limit of {MaxLength} characters");
        if (end == buffer.Length)
            Array.Resize(ref buffer, MaxLength + 1);
        beforeWait();
        int count = text.Read(buffer.AsSpan(end));
        end += count;
        ended = count == 0;
    }
}
