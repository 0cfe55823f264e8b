using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// Emits the Verilog tables together with the sources of firmware-model/hdl, in which only the name prefix changes.
/// </summary>
internal static class HdlFolder
{
    private const string ResourceRoot = "hdl/";

    public static IReadOnlyList<GeneratedFile> Files(Codebook book, Prefix prefix)
    {
        IEnumerable<(string Path, string Text)> sources = typeof(HdlFolder)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourceRoot, StringComparison.Ordinal))
            .Select(LoadSource)
            .Append(("svc_tables.vh", HdlTables.Header(book)))
            .Append(("svc_column_rom.v", HdlTables.Rom(book)));
        return
        [
            .. sources
                .OrderBy(source => source.Path, StringComparer.Ordinal)
                .Select(source => FirmwareFolder.WithPrefix(source.Path, source.Text, prefix)),
        ];
    }

    // A build on Windows names its resources with backslashes.
    private static (string Path, string Text) LoadSource(string resource)
    {
        using var reader = new StreamReader(typeof(HdlFolder).Assembly.GetManifestResourceStream(resource)!);
        return (resource[ResourceRoot.Length..].Replace('\\', '/'), reader.ReadToEnd().ReplaceLineEndings("\n"));
    }
}
