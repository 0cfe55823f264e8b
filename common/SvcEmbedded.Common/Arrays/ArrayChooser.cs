using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Common.Arrays;

/// <summary>An array or image in a file that the user can choose. It is loaded only if it is chosen.</summary>
/// <param name="Name">The name that --array selects it by.</param>
/// <param name="Detail">Its shape or location, for messages.</param>
/// <param name="Load">Reads its contents.</param>
/// <param name="IsPlausible">
/// False for what is unlikely to be wanted, such as a scalar or a vector. Such an array is chosen only by name, or if
/// the file has no other.
/// </param>
internal sealed record NamedArray<T>(string Name, string Detail, Func<T> Load, bool IsPlausible = true);

/// <summary>Chooses among the arrays in a file: the array that the user named, or the only plausible one.</summary>
internal class ArrayChooser(string? arrayName)
{
    /// <summary>Notes for the user on what was skipped or interpreted.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>
    /// Whether a reader has called Choose, which shows that the format is one that --array applies to.
    /// </summary>
    public bool HasChosen { get; private set; }

    public T Choose<T>(IReadOnlyList<NamedArray<T>> all, string noun = "array")
    {
        HasChosen = true;
        bool IsWanted(NamedArray<T> item) =>
            arrayName is null ? item.IsPlausible || all.Count == 1 : item.Name == arrayName;
        NamedArray<T>[] matches = [.. all.Where(IsWanted)];
        if (matches is [NamedArray<T> chosen])
        {
            string among = all.Count > 1 ? $", one of {all.Count}" : "";
            if (chosen.Name.Length > 0)
                Notes.Add($"Took the {noun} {Phrases.Quote(chosen.Name)}{among}.");
            return chosen.Load();
        }

        IReadOnlyList<NamedArray<T>> listed = matches.Length > 0 ? matches : all;
        string listing = Phrases.List([.. listed.Select(item => $"{Phrases.Quote(item.Name)} ({item.Detail})")]);
        throw new InputException(
            (matches.Length, arrayName) switch
            {
                (0, _) when all.Count == 0 => "it holds no matrix",
                (0, null) => $"it holds no matrix, only {listing}",
                (0, _) => $"it has no {noun} named '{arrayName}', only {listing}",
                (_, null) => $"it holds several {noun}s, so choose one with --array NAME: {listing}",
                _ => $"it holds several {noun}s of one name, so remove all but one: {listing}",
            }
        );
    }
}
