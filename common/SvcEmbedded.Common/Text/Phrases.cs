namespace SvcEmbedded.Common.Text;

/// <summary>Formats quotations and lists for messages to users.</summary>
internal static class Phrases
{
    private const int MostListed = 8;
    private const int MostQuoted = 40;

    /// <summary>Quotes text from a file, truncated to fit in a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length <= MostQuoted ? $"'{text}'" : $"'{text[..MostQuoted]}...'";

    /// <summary>Joins all the names, as in "a, b and c".</summary>
    public static string All(string[] names) =>
        names.Length < 2 ? string.Concat(names) : $"{string.Join(", ", names[..^1])} and {names[^1]}";

    /// <summary>Lists the first few items, and says how many more there are.</summary>
    public static string List<T>(IReadOnlyCollection<T> items) =>
        string.Join(", ", items.Take(MostListed))
        + (items.Count > MostListed ? $" and {items.Count - MostListed} more" : "");
}
