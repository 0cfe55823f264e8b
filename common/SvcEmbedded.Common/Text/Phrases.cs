namespace SvcEmbedded.Common.Text;

/// <summary>Formats quotations and lists for messages to users.</summary>
internal static class Phrases
{
    private const int MaxListedItems = 8;
    private const int MaxQuotedChars = 40;

    /// <summary>Quotes text from a file, truncated to fit in a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length <= MaxQuotedChars ? $"'{text}'" : $"'{text[..MaxQuotedChars]}...'";

    /// <summary>Joins all the names, as in "a, b and c".</summary>
    public static string JoinWithAnd(string[] names) =>
        names.Length < 2 ? string.Concat(names) : $"{string.Join(", ", names[..^1])} and {names[^1]}";

    /// <summary>Lists the first few items, and says how many more there are.</summary>
    public static string List<T>(IReadOnlyCollection<T> items) =>
        string.Join(", ", items.Take(MaxListedItems))
        + (items.Count > MaxListedItems ? $" and {items.Count - MaxListedItems} more" : "");
}
