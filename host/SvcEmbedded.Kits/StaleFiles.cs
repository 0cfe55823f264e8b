using System.Text;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Kits;

/// <summary>Explains why a folder's files differ from what svce would write now.</summary>
internal static partial class StaleFiles
{
    private const int HeadBytes = 1024;
    private const string OtherReleaseOrOptions = "by another release of svce, or with other options";

    /// <summary>A line for each file that is missing or stale. Other files in the folder do not count.</summary>
    public static List<string> Explain(Codebook book, FolderPlan plan)
    {
        if (!Directory.Exists(plan.Entries.Folder))
            return [$"{plan.Entries.Folder} is missing"];

        // Some files do not name their codebook, but they were written together with others that do.
        string? earlierBook = plan
            .Changes.Where(file => file.State == FileState.Outdated)
            .Select(file => OtherCodebookIn(file.Path, book))
            .FirstOrDefault(fingerprint => fingerprint is not null);
        return [.. plan.Changes.Select(file => $"{file.Path} {Why(file)}")];

        string Why(PlannedFile file) =>
            file.State switch
            {
                FileState.Missing when IsNew(file) => $"is missing: the folder was written {OtherReleaseOrOptions}",
                FileState.Missing => "is missing",
                FileState.Special => FileType.NotPlain,
                _ when OtherCodebookIn(file.Path, book) is string other =>
                    $"is stale: it was made from codebook {other}, not {book.Fingerprint}",
                _ when file.OverwriteObjection is string reason => $"is stale: it {reason}",
                _ when earlierBook is not null => $"is stale: it was written along with codebook {earlierBook}",
                _ => $"is stale: it is unedited, but was written {OtherReleaseOrOptions}",
            };

        bool IsNew(PlannedFile file) => plan.Entries.Files.Any() && plan.Entries.DigestOf(file.File.Path) is null;
    }

    /// <summary>
    /// The fingerprint in a generated file's header. Null if there is none, or if it is this codebook's.
    /// </summary>
    public static string? OtherCodebookIn(string path, Codebook book)
    {
        using Stream stream = InputFile.Open(path);
        var head = new byte[HeadBytes];
        int count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        Group stated = StatedFingerprint().Match(Encoding.Latin1.GetString(head, 0, count)).Groups[1];
        return stated.Success && stated.Value != book.Fingerprint ? stated.Value : null;
    }

    [GeneratedRegex("(?:svce from codebook |\"fingerprint\":\")([0-9a-f]{16})")]
    private static partial Regex StatedFingerprint();
}
