using System.Globalization;

namespace SvcEmbedded.Cli.Output;

/// <summary>Fits help text to the terminal's width, or to COLUMNS when output is piped, as to a pager.</summary>
internal static class HelpLayout
{
    private const int DefaultWidth = 80;
    private const int MinWidth = 40;
    private const string Indent = "  ";
    private const string ContinuationIndent = "      ";

    public static int Width
    {
        get
        {
            int width = Console.IsOutputRedirected ? 0 : Console.WindowWidth;
            if (
                width == 0
                && !int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), CultureInfo.InvariantCulture, out width)
            )
                return DefaultWidth;
            return Math.Max(width, MinWidth);
        }
    }

    /// <summary>
    /// Wraps an example command with the shell's line continuations, so that it still runs when pasted.
    /// </summary>
    public static string WrapExample(string command, int width)
    {
        string continuation = OperatingSystem.IsWindows() ? " ^" : " \\";
        if (Indent.Length + command.Length <= width)
            return Indent + command;
        List<string> lines = [];
        foreach (string part in SplitUnbreakableParts(command))
        {
            if (lines.Count == 0)
                lines.Add(Indent + part);
            else if (lines[^1].Length + 1 + part.Length + continuation.Length <= width)
                lines[^1] += $" {part}";
            else
                lines.Add(ContinuationIndent + part);
        }

        return string.Join(continuation + "\n", lines);
    }

    // An option stays with its value, and a quoted value stays whole.
    private static List<string> SplitUnbreakableParts(string command)
    {
        List<string> parts = [];
        foreach (string word in command.Split(' '))
        {
            bool isInQuotes = parts.Count > 0 && parts[^1].Count(c => c is '\'' or '"') % 2 == 1;
            bool isValue =
                parts is [.., ['-', _, ..] last]
                && !last.Contains(' ')
                && !word.StartsWith("--", StringComparison.Ordinal);
            if (isInQuotes || isValue)
                parts[^1] += $" {word}";
            else
                parts.Add(word);
        }

        return parts;
    }
}
