using System.Diagnostics;

namespace SvcEmbedded.Cli.Output;

/// <summary>
/// Progress on standard error: one line rewritten in place on a terminal, and a plain line every few seconds
/// when redirected. Work that ends quickly shows nothing. Safe to call from any thread.
/// </summary>
internal sealed class ProgressLine : IProgress<string>, IDisposable
{
    // A floor for the window width, since a terminal that does not know its width reports 0.
    private const int MinWidth = 40;

    private readonly TimeSpan interval = TimeSpan.FromSeconds(Console.IsErrorRedirected ? 3 : 0.2);
    private readonly Stopwatch sinceShown = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private int shownLength;

    public void Report(string value)
    {
        lock (gate)
        {
            if (sinceShown.Elapsed < interval)
                return;
            sinceShown.Restart();
            if (Console.IsErrorRedirected)
                Terminal.Log(value);
            else
                Overwrite(TruncateToWindow(value));
        }
    }

    /// <summary>Clears the progress line and prints a permanent line, with no rate limit.</summary>
    public void Log(string text)
    {
        lock (gate)
        {
            Overwrite("");
            Terminal.Log(text);
        }
    }

    public void Dispose()
    {
        lock (gate)
            Overwrite("");
    }

    /// <summary>Truncates text to one terminal row, since a wrapped line cannot be rewritten in place.</summary>
    private static string TruncateToWindow(string text)
    {
        int room = Math.Max(Console.WindowWidth, MinWidth) - 1;
        return text[..Math.Min(text.Length, room)];
    }

    private void Overwrite(string text)
    {
        if (shownLength + text.Length > 0)
            Terminal.WriteDiagnostic($"\r{text.PadRight(shownLength)}\r");
        shownLength = text.Length;
    }
}
