using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.Kits;

/// <summary>
/// Infers the prefix of a folder that svce emit wrote from the file names in its manifest. It works for any format, by
/// emitting the format with a marker prefix to learn the name patterns.
/// </summary>
internal sealed class PrefixInference(Codebook book, RomFormat format, EmitOptions options, ManifestEntries record)
{
    // A placeholder prefix that occurs nowhere else in a file name.
    private static readonly Prefix Marker = Prefix.Parse("zqprefixzq");

    /// <summary>The prefix for a command that gives none, or null where the folder has none.</summary>
    public Prefix? Choose(Action<string> warn)
    {
        Prefix[] present = ExistingPrefixes();
        if (present.Length == 0)
            return null;

        // The default prefix wins over any guess, since in a shared folder it may belong to another codebook.
        Prefix[] meant = present.Contains(Prefix.Default) ? [Prefix.Default] : [.. present.Where(IsLikelyIntended)];
        Prefix chosen = meant is [Prefix only] ? only : Prefix.Default;
        string[] others = [.. present.Where(prefix => prefix != chosen).Select(prefix => $"'{prefix.Lower}'")];
        if (others.Length > 0)
        {
            warn(
                $"{record.Folder} has files with the prefix {Phrases.JoinWithAnd(others)}, "
                    + "but this command is only about "
                    + $"those with '{chosen.Lower}'. Give --prefix to say which you mean"
            );
        }

        return chosen;
    }

    /// <summary>
    /// The prefixes that match the most recorded files. Counting is needed because one file name can also match another
    /// file's pattern with a longer prefix. Deleted files count only if no remaining file matches.
    /// </summary>
    private Prefix[] ExistingPrefixes()
    {
        string[] kept = [.. record.Files.Where(path => File.Exists(Path.Join(record.Folder, path)))];
        Prefix[] found = MostFrequent(kept);
        return found.Length > 0 ? found : MostFrequent([.. record.Files]);
    }

    private Prefix[] MostFrequent(string[] paths)
    {
        KeyValuePair<Prefix, int>[] counts =
        [
            .. Files(Marker)
                .SelectMany(file => paths.Select(path => PrefixIn(path, pattern: file.Path)))
                .OfType<Prefix>()
                .CountBy(prefix => prefix),
        ];
        return [.. counts.Where(count => count.Value == counts.Max(most => most.Value)).Select(count => count.Key)];
    }

    private static Prefix? PrefixIn(string path, string pattern)
    {
        if (pattern.Split(Marker.Lower) is not [string before, string after])
            return null;
        bool fits =
            path.Length > before.Length + after.Length
            && path.StartsWith(before, StringComparison.Ordinal)
            && path.EndsWith(after, StringComparison.Ordinal);
        return fits ? Prefix.TryParse(path[before.Length..^after.Length]) : null;
    }

    /// <summary>
    /// Whether a command without --prefix probably means this prefix: its files hold no other codebook, or the folder
    /// has unprefixed files and so cannot hold two codebooks.
    /// </summary>
    private bool IsLikelyIntended(Prefix prefix)
    {
        IEnumerable<string> paths = Files(prefix).Select(file => file.Path);
        bool cannotShare = paths.Intersect(Files(Marker).Select(file => file.Path)).Intersect(record.Files).Any();
        bool holdsAnother = paths
            .Select(path => Path.Join(record.Folder, path))
            .Where(FileType.IsPlain)
            .Any(path => StaleFiles.OtherCodebookIn(path, book) is not null);
        return cannotShare || !holdsAnother;
    }

    private IReadOnlyList<GeneratedFile> Files(Prefix prefix) =>
        Emitter.EmitFolder(book, format, options with { Prefix = prefix });
}
