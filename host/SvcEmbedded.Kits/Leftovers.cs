using SvcEmbedded.Codegen.Import;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Kits;

/// <summary>Files in a generated folder that svce generate no longer writes, such as those of another prefix.</summary>
/// <param name="FromOtherCodebook">
/// The files that hold another codebook, whether or not the manifest lists them.
/// </param>
/// <param name="Others">The other leftover files that the manifest lists.</param>
internal sealed record Leftovers(IReadOnlyList<string> FromOtherCodebook, IReadOnlyList<string> Others)
{
    public static Leftovers Find(Codebook book, ManifestEntries record, IEnumerable<FolderFile> current)
    {
        string[] kept = [KitFolder.CodebookName, .. current.Select(file => file.Path)];
        string[] recorded =
        [
            .. record.Files.Except(kept, Paths.Comparer).Where(path => FileType.IsPlain(FullPath(path))),
        ];

        // Also scan unlisted files. A single file from svce emit is in no manifest, yet a table emitted for a product's
        // own address is the file that gets flashed.
        IEnumerable<string> parts = kept.Where(path => path.Contains('/')).Select(path => path.Split('/')[0]);
        IEnumerable<string> unlisted = parts
            .Distinct()
            .SelectMany(FilesIn)
            .Except([.. kept, .. recorded], Paths.Comparer)
            .Order(StringComparer.Ordinal);
        string[] foreign = [.. recorded.Where(IsForeign), .. unlisted.Where(HoldsOtherCodebook)];
        return new Leftovers([.. foreign.Select(FullPath)], [.. recorded.Except(foreign).Select(FullPath)]);

        string FullPath(string path) => Path.Join(record.Folder, path);

        // Skip another run's temporary files, pipes and sockets, which have no length, and dangling links.
        IEnumerable<string> FilesIn(string part) =>
            (Directory.Exists(FullPath(part)) ? Directory.GetFiles(FullPath(part)) : [])
                .Where(path => !Path.GetFileName(path).StartsWith(StagedFile.NamePrefix, StringComparison.Ordinal))
                .Where(path => new FileInfo(Paths.Resolve(path)) is { Exists: true, Length: > 0 })
                .Where(path => !path.EndsWith(OutputFolder.BackupExtension, StringComparison.Ordinal))
                .Select(path => $"{part}/{Path.GetFileName(path)}");

        bool IsForeign(string path) =>
            IsRom(path) ? ReadBack.FindMismatch(FullPath(path), book) is not null : HoldsOtherCodebook(path);

        bool HoldsOtherCodebook(string path) =>
            StaleFiles.OtherCodebookIn(FullPath(path), book) is not null
            || (IsRom(path) && ReadBack.HoldsAnotherCodebook(FullPath(path), book));
    }

    private static bool IsRom(string path) => Path.GetDirectoryName(path) == KitFolder.RomFolder;
}
