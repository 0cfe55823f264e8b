using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// The file that lists what was generated into a folder. It has a line "DIGEST  PATH" for each file, and a line
/// "# NAME: VALUE" for each note that a generator keeps for its next run.
/// </summary>
internal sealed class Manifest
{
    public const string FileName = ".svce-manifest";

    private const string Header = "# svce manifest 1";
    private const string NoteStart = "# ";
    private const string NoteSeparator = ": ";
    private const string DigestSeparator = "  ";
    private const int MaxBytes = 16 << 20;
    private const int DigestLength = 64;

    /// <summary>The digest of each file as it was written, by its path. See <see cref="DigestStream"/>.</summary>
    public SortedDictionary<string, string> Digests { get; } = new(StringComparer.Ordinal);

    public SortedDictionary<string, string> Notes { get; } = new(StringComparer.Ordinal);

    public static bool ExistsIn(string folder) => File.Exists(Path.Join(folder, FileName));

    /// <summary>
    /// Reads a folder's manifest, or returns an empty manifest if there is none. An unreadable line, as after a merge
    /// conflict, is skipped, so the file that it listed counts as the user's own.
    /// </summary>
    public static Manifest Read(string folder)
    {
        var manifest = new Manifest();
        if (!ExistsIn(folder))
            return manifest;
        string path = Path.Join(folder, FileName);
        if (FileType.IsSpecial(path))
            throw new InputException($"{path} {FileType.NotPlain}");
        foreach (string line in InputFile.ReadText(path, MaxBytes).Split(['\r', '\n']))
            manifest.Add(line);
        return manifest;
    }

    /// <summary>Whether the manifest lists any file under the subfolder.</summary>
    public bool Covers(string subfolder) =>
        Digests.Keys.Any(path => path.StartsWith($"{subfolder}/", StringComparison.Ordinal));

    public GeneratedFile ToFile()
    {
        string[] lines =
        [
            Header,
            .. Notes.Select(note => NoteStart + note.Key + NoteSeparator + note.Value),
            .. Digests.Select(file => file.Value + DigestSeparator + file.Key),
        ];
        return GeneratedFile.FromText(FileName, string.Join('\n', lines) + "\n");
    }

    private void Add(string line)
    {
        int pathStart = DigestLength + DigestSeparator.Length;
        bool isFile = line.Length > pathStart && line[..DigestLength].All(char.IsAsciiHexDigitLower);
        bool isComment = line.StartsWith(NoteStart, StringComparison.Ordinal);
        if (isFile)
            Digests[line[pathStart..]] = line[..DigestLength];
        else if (isComment && line[NoteStart.Length..].Split(NoteSeparator, 2) is [string name, string value])
            Notes[name] = value;
    }
}
