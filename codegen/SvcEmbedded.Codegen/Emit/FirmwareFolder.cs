using System.Text.RegularExpressions;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// Emits the C tables together with the sources of firmware-model/c, in which only the name prefix changes. So each
/// codebook gets a codec whose sizes are compile-time constants, and several codecs can link into one program.
/// </summary>
internal static partial class FirmwareFolder
{
    private const string ResourceRoot = "firmware/";
    private const string LibraryRoot = "library/";

    // A build on Windows names its resources with backslashes.
    private static readonly Dictionary<string, string> Resources = typeof(FirmwareFolder)
        .Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(ResourceRoot, StringComparison.Ordinal))
        .ToDictionary(name => name[ResourceRoot.Length..].Replace('\\', '/'));

    /// <summary>The codec with its test agent and boards.</summary>
    public static IReadOnlyList<GeneratedFile> Files(Codebook book, Prefix prefix) =>
        [.. CTables.Files(book, prefix), .. LoadSources(path => !IsLibraryPart(path), prefix)];

    /// <summary>
    /// The codec as a library. Only the codec goes in src, since Arduino compiles every file there. The files that
    /// describe the library go outside src.
    /// </summary>
    public static IReadOnlyList<GeneratedFile> LibraryFiles(Codebook book, Prefix prefix)
    {
        return
        [
            .. CodecFiles(book, prefix).Select(file => file.Under("src")),
            .. LoadSources(IsLibraryPart, prefix).Select(file => file with { Path = file.Path[LibraryRoot.Length..] }),
        ];
    }

    /// <summary>The codec and its tables alone.</summary>
    public static IEnumerable<GeneratedFile> CodecFiles(Codebook book, Prefix prefix) =>
        CTables.Files(book, prefix).Concat(LoadSources(CodecFile().IsMatch, prefix));

    public static GeneratedFile LoadSource(string path, Prefix prefix)
    {
        using var reader = new StreamReader(
            typeof(FirmwareFolder).Assembly.GetManifestResourceStream(Resources[path])!
        );
        return WithPrefix(path, reader.ReadToEnd().ReplaceLineEndings("\n"), prefix);
    }

    public static GeneratedFile WithPrefix(string path, string text, Prefix prefix) =>
        GeneratedFile.FromText(ReplacePrefix(path, prefix), ReplacePrefix(text, prefix));

    private static bool IsLibraryPart(string path) => path.StartsWith(LibraryRoot, StringComparison.Ordinal);

    private static IEnumerable<GeneratedFile> LoadSources(Func<string, bool> isWanted, Prefix prefix) =>
        Resources
            .Keys.Where(path => path != CTables.RomHeader && isWanted(path))
            .Order(StringComparer.Ordinal)
            .Select(path => LoadSource(path, prefix));

    private static string ReplacePrefix(string text, Prefix prefix) =>
        DefaultPrefix().Replace(text, match => match.Value == "svc" ? prefix.Lower : prefix.Upper);

    [GeneratedRegex(@"^svc_(?!agent|dut)")]
    private static partial Regex CodecFile();

    // Matches svc_ or SVC_ at the start of a name, and also directly after the compiler's -D.
    [GeneratedRegex(@"(?<=\b|-D)(svc|SVC)(?=_)")]
    private static partial Regex DefaultPrefix();
}
