namespace SvcEmbedded.Cli.Output;

/// <summary>Formats a command line that the user can paste into the system's shell.</summary>
internal static class ShellCommand
{
    public static string Format(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    /// <summary>Quotes an argument for the system's shell, if it needs quoting.</summary>
    private static string Quote(string word)
    {
        if (word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-./:=,".Contains(c)))
            return word;
        return OperatingSystem.IsWindows()
            ? $"\"{word.Replace("\"", "\\\"", StringComparison.Ordinal)}\""
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
