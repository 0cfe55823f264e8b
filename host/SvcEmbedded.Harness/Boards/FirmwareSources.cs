using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Boards;

/// <summary>
/// A user's C sources. A firmware folder builds itself. A library has only the codec, so it borrows svce's agent,
/// boards and Makefile.
/// </summary>
/// <param name="Folder">The folder that holds the codec's files.</param>
/// <param name="IsLibrary">Whether the folder has no agent.</param>
internal sealed record FirmwareSources(string Folder, bool IsLibrary)
{
    public const string AgentPattern = "*_agent.c";
    public const string CodecHeader = "_codec.h";
    public const string LibrarySubfolder = "src";

    /// <summary>The prefix of the folder's codec. Of several, it is the one with this codebook's tables.</summary>
    public Prefix PrefixFor(Codebook book) =>
        Prefixes().FirstOrDefault(prefix => HasTables(prefix, book))
        ?? throw new InputException($"{Folder} has no tables of codebook {book.Fingerprint}");

    /// <summary>Whether the codec's header declares the function. That of an earlier release may not.</summary>
    public bool Declares(Prefix prefix, string function) =>
        File.ReadAllText(Path.Join(Folder, prefix.Lower + CodecHeader)).Contains(function, StringComparison.Ordinal);

    /// <summary>Whether the codec, or how it is built, differs from what this release emits.</summary>
    public bool IsEdited(Codebook book, Prefix prefix)
    {
        IEnumerable<GeneratedFile> emitted = FirmwareFolder.CodecFiles(book, prefix);
        if (!IsLibrary)
            emitted = emitted.Append(FirmwareFolder.LoadSource("Makefile", prefix));
        bool IsSame(GeneratedFile file) =>
            File.Exists(Path.Join(Folder, file.Path))
            && File.ReadAllBytes(Path.Join(Folder, file.Path)).SequenceEqual(file.Bytes);
        return !emitted.All(IsSame) || AddedSources(book, prefix).Any();
    }

    /// <summary>The C files that the user has added to a library, relative to its folder.</summary>
    public IEnumerable<string> AddedSources(Codebook book, Prefix prefix) =>
        LibraryFiles()
            .Where(path => Path.GetExtension(path) == ".c")
            .Except(FirmwareFolder.Files(book, prefix).Select(file => file.Path));

    /// <summary>
    /// Returns the folder in which to run make. For a library that is the build folder, whose codec is replaced by the
    /// library's, so that no file of svce's can stand in for a missing one.
    /// </summary>
    public string Prepare(BuildFolder build, Codebook book, Prefix prefix)
    {
        if (!IsLibrary)
            return Folder;
        foreach (GeneratedFile file in FirmwareFolder.CodecFiles(book, prefix))
            File.Delete(Path.Join(build.Root, file.Path));
        foreach (string path in LibraryFiles())
        {
            string copy = Path.Join(build.Root, path);
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(Path.Join(Folder, path), copy, overwrite: true);
        }

        string makefile = Path.Join(build.Root, "Makefile");
        File.AppendAllLines(
            makefile,
            AddedSources(book, prefix).Select(path => $"SOURCES += {BoardImage.QuoteForMake(path)}")
        );
        if (!Declares(prefix, $"{prefix.Lower}_encode_fifo"))
            File.AppendAllLines(makefile, [$"DEFINES += -D{prefix.Upper}_NO_FIFO -D{prefix.Upper}_FIFO_BYTES=0"]);
        return build.Root;
    }

    /// <summary>The prefix for the agent. A library of another codebook builds, and then fails its hello.</summary>
    public Prefix AgentPrefix(Codebook book) =>
        Prefixes().OrderByDescending(prefix => HasTables(prefix, book)).FirstOrDefault() ?? Prefix.Default;

    // The default options leave out hidden files, such as an editor's locks.
    private IEnumerable<string> LibraryFiles() =>
        IsLibrary
            ? Directory
                .EnumerateFiles(Folder, "*", new EnumerationOptions { RecurseSubdirectories = true })
                .Select(path => Path.GetRelativePath(Folder, path))
                .Order(StringComparer.Ordinal)
            : [];

    private IEnumerable<Prefix> Prefixes() =>
        Directory
            .GetFiles(Folder, "*" + CodecHeader)
            .Order(StringComparer.Ordinal)
            .Select(header => Prefix.TryParse(Path.GetFileName(header)[..^CodecHeader.Length]))
            .OfType<Prefix>();

    private bool HasTables(Prefix prefix, Codebook book)
    {
        string tables = Path.Join(Folder, prefix.Lower + "_tables.h");
        return File.Exists(tables) && File.ReadAllText(tables).Contains(book.Fingerprint, StringComparison.Ordinal);
    }
}
