using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Harness.Links;

internal static class RawLog
{
    /// <summary>
    /// Opens the log for appending, and flushes every write, so that neither old lines nor the lines before a crash are
    /// lost. Returns null for a null path.
    /// </summary>
    public static TextWriter? Open(string? path)
    {
        TextWriter? log = null;
        if (path is not null)
            OutputFile.TranslateErrors(path, () =>
                log = new StreamWriter(path, append: true, OutputFile.Utf8) { AutoFlush = true }
            );
        return log;
    }
}
