using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Kits;

/// <summary>The layout of a folder from svce generate, and what its manifest records of earlier runs.</summary>
internal sealed class KitFolder(string root)
{
    public const string CodebookName = "codebook.json";
    public const string VectorsName = "vectors.json";
    public const string RomFolder = "rom";
    public const string FirmwareFolder = "firmware";
    public const string HdlFolder = "hdl";

    private const string PrefixNote = "prefix";

    // File name endings that reveal a prefix: each run of generate writes one ROM image, and each copy of the firmware
    // has one agent.
    private const string ImageSuffix = "_rom.bin";
    private const string AgentSuffix = "_agent.c";
    private const int MaxMakefileBytes = 1 << 20;

    public string Root => root;

    public string Codebook => Path.Join(root, CodebookName);

    public string Vectors => Path.Join(root, VectorsName);

    public string Rom => Path.Join(root, RomFolder);

    public string Firmware => Path.Join(root, FirmwareFolder);

    /// <summary>Why only svce generate may change this file, or null if any command may.</summary>
    public static string? WhyProtected(string path)
    {
        bool isCodebook = Path.GetFileName(path) == CodebookName && File.Exists(path);
        if (!isCodebook || !Manifest.Read(Path.GetDirectoryName(path)!).Covers(RomFolder))
            return null;
        return $"{path} is the codebook of a generated folder, and devices may already hold it. "
            + "Write elsewhere; to replace it, run svce generate with --force";
    }

    /// <summary>
    /// Finds the enclosing generated folder: the folder itself, its parent, or a higher folder whose manifest covers
    /// it. Null if there is none.
    /// </summary>
    public static KitFolder? FindEnclosing(string folder)
    {
        foreach ((string above, string below) in Paths.Ancestors(folder))
        {
            var kit = new KitFolder(above);
            if (kit.IsGenerated())
                return !below.Contains('/') || Manifest.Read(above).Covers(below) ? kit : null;
        }

        return null;
    }

    /// <summary>The prefix that the folder was generated with, or null where it is new.</summary>
    public Prefix? ExistingPrefix()
    {
        var manifest = Manifest.Read(root);
        if (!Directory.Exists(Firmware) && !Directory.Exists(Rom) && !File.Exists(Codebook))
            return null;
        if (manifest.Notes.TryGetValue(PrefixNote, out string? noted) && Prefix.TryParse(noted) is Prefix prefix)
            return prefix;
        return RecordedPrefixes(manifest).ToArray() is [Prefix only] ? only : PrefixFromMakefile();
    }

    /// <summary>
    /// Notes the prefix in the manifest, but only once the recorded file names no longer determine it.
    /// </summary>
    public static void NotePrefix(Manifest manifest, Prefix prefix)
    {
        if (manifest.Notes.ContainsKey(PrefixNote) || RecordedPrefixes(manifest).Any(other => other != prefix))
            manifest.Notes[PrefixNote] = prefix.Lower;
    }

    private static IEnumerable<Prefix> RecordedPrefixes(Manifest manifest) =>
        PrefixesOf(manifest.Digests.Keys.Where(path => Path.GetDirectoryName(path) == RomFolder), ImageSuffix);

    private static IEnumerable<Prefix> PrefixesOf(IEnumerable<string> paths, string ending) =>
        paths
            .Select(path => Path.GetFileName(path))
            .Where(name => name.EndsWith(ending, StringComparison.Ordinal))
            .Select(name => Prefix.TryParse(name[..^ending.Length]))
            .OfType<Prefix>();

    // A manifest is a hidden file, so a copy of the folder may lack it.
    private bool IsGenerated()
    {
        bool hasLayout = File.Exists(Codebook) && Directory.Exists(Rom) && Directory.Exists(Firmware);
        return hasLayout || Manifest.Read(root).Digests.ContainsKey(VectorsName);
    }

    /// <summary>
    /// The prefix of the firmware that the folder's Makefile builds. This is the fallback for a manifest that is lost,
    /// or that lists several prefixes and has no prefix note.
    /// </summary>
    private Prefix? PrefixFromMakefile()
    {
        string makefile = Path.Join(Firmware, "Makefile");
        if (!FileType.IsPlain(makefile))
            return null;
        return PrefixesOf(InputFile.ReadText(makefile, MaxMakefileBytes).Split(null), AgentSuffix).FirstOrDefault();
    }
}
