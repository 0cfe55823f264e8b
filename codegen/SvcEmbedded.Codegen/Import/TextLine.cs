using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Codegen.Import;

/// <summary>A line of a file, numbered from 1.</summary>
internal readonly record struct TextLine(int Number, Memory<char> Text)
{
    /// <summary>Splits text at any kind of line ending, and returns the lines that are not blank.</summary>
    public static IEnumerable<TextLine> Split(Memory<char> text)
    {
        for (int number = 1; !text.IsEmpty; number++)
        {
            SizeLimit.Check(number, ImportLimits.MaxTokens, "lines");
            int end = text.Span.IndexOfAny(LineReader.LineEnds);
            int length = end < 0 ? text.Length : end;
            if (!text.Span[..length].IsWhiteSpace())
                yield return new TextLine(number, text[..length]);
            int endLength = text.Span[length..] is ['\r', '\n', ..] ? 2 : 1;
            text = text[Math.Min(text.Length, length + endLength)..];
        }
    }
}
