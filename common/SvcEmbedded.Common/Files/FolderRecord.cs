using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// One folder's entries in a manifest. A subfolder of a generated folder uses the generated folder's manifest, so every
/// command that writes there shares one manifest.
/// </summary>
internal sealed class FolderRecord
{
    private readonly string home;

    // The path from the manifest's folder down to this folder: empty, or with a final slash.
    private readonly string descent;

    private FolderRecord(string folder, string home, string descent)
    {
        Folder = folder;
        this.home = home;
        this.descent = descent;
        Manifest = Manifest.Read(home);
    }

    public string Folder { get; }

    public Manifest Manifest { get; }

    public string ManifestPath => Path.Join(home, Manifest.FileName);

    /// <summary>The paths of the folder's files in the manifest, relative to the folder.</summary>
    public IEnumerable<string> Files =>
        Manifest
            .Digests.Keys.Where(path => path.StartsWith(descent, StringComparison.Ordinal))
            .Select(path => path[descent.Length..]);

    public static FolderRecord Of(string folder)
    {
        if (folder is "" or Paths.Standard)
            throw new InputException("this output is several files, so it needs the name of a folder");
        if (File.Exists(Path.TrimEndingDirectorySeparator(folder)))
            throw new InputException($"{folder} is a file, but this output needs a folder");
        foreach ((string above, string below) in Paths.Ancestors(folder).Where(step => Manifest.IsIn(step.Folder)))
        {
            if (below.Length > 0 && Manifest.Read(above).Covers(below))
                return new FolderRecord(folder, above, below + "/");
            break;
        }

        return new FolderRecord(folder, folder, descent: "");
    }

    public string? DigestOf(string path) => Manifest.Digests.GetValueOrDefault(descent + path);

    public void Set(string path, string digest) => Manifest.Digests[descent + path] = digest;
}
