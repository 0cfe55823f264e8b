using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// One folder's entries in a manifest. A subfolder of a generated folder uses the generated folder's manifest, so every
/// command that writes there shares one manifest.
/// </summary>
internal sealed class ManifestEntries
{
    private readonly string manifestFolder;

    // The path from the manifest's folder down to this folder: empty, or with a final slash.
    private readonly string pathPrefix;

    private ManifestEntries(string folder, string manifestFolder, string pathPrefix)
    {
        Folder = folder;
        this.manifestFolder = manifestFolder;
        this.pathPrefix = pathPrefix;
        Manifest = Manifest.Read(manifestFolder);
    }

    public string Folder { get; }

    public Manifest Manifest { get; }

    public string ManifestPath => Path.Join(manifestFolder, Manifest.FileName);

    /// <summary>The paths of the folder's files in the manifest, relative to the folder.</summary>
    public IEnumerable<string> Files =>
        Manifest
            .Digests.Keys.Where(path => path.StartsWith(pathPrefix, StringComparison.Ordinal))
            .Select(path => path[pathPrefix.Length..]);

    public static ManifestEntries Of(string folder)
    {
        if (folder is "" or Paths.StandardStream)
            throw new InputException("this output is several files, so it needs the name of a folder");
        if (File.Exists(Path.TrimEndingDirectorySeparator(folder)))
            throw new InputException($"{folder} is a file, but this output needs a folder");
        foreach ((string above, string below) in Paths.Ancestors(folder).Where(step => Manifest.ExistsIn(step.Folder)))
        {
            if (below.Length > 0 && Manifest.Read(above).Covers(below))
                return new ManifestEntries(folder, above, below + "/");
            break;
        }

        return new ManifestEntries(folder, folder, pathPrefix: "");
    }

    /// <summary>The same folder's entries, as the manifest on disk now has them.</summary>
    public ManifestEntries Reread() => new(Folder, manifestFolder, pathPrefix);

    /// <summary>Takes the lock of the manifest's folder, which covers every folder that shares the manifest.</summary>
    public IDisposable Lock(CancellationToken cancel)
    {
        IDisposable? held = null;
        OutputFile.TranslateErrors(ManifestPath, () => held = FolderLock.Take(manifestFolder, cancel));
        return held!;
    }

    public string? DigestOf(string path) => Manifest.Digests.GetValueOrDefault(pathPrefix + path);

    public void Set(string path, string digest) => Manifest.Digests[pathPrefix + path] = digest;
}
