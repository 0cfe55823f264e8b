using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Hdl;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Targets;

/// <summary>
/// The inputs of a target's parser: the codebook, and the user's sources for a target that builds its device.
/// </summary>
internal sealed record TargetContext(Codebook Book, string? Sources)
{
    /// <summary>The Verilog folder to build, or null for a fresh copy.</summary>
    public HdlSources? Hdl()
    {
        if (Sources is null)
            return null;
        string folder = Find("hdl", HdlSources.AgentPattern)
            ?? throw Lacks(HdlSources.AgentPattern, "a folder that svce generate wrote, or its hdl");
        return HdlSources.In(folder);
    }

    /// <summary>The C sources to build, or null for a fresh copy.</summary>
    public FirmwareSources? Firmware()
    {
        if (Sources is null)
            return null;
        if (Find("firmware", FirmwareSources.AgentPattern) is string firmware)
            return new FirmwareSources(firmware, IsLibrary: false);
        const string CodecPattern = "*" + FirmwareSources.CodecHeader;
        string library = Find(FirmwareSources.LibrarySubfolder, CodecPattern)
            ?? throw Lacks(
                $"{FirmwareSources.AgentPattern} or {CodecPattern}",
                "a folder that svce generate wrote, its firmware, or a folder from svce emit --format library"
            );
        return new FirmwareSources(library, IsLibrary: true);
    }

    /// <summary>The user's folder or else its subfolder, whichever has a file that matches the pattern.</summary>
    private string? Find(string subfolder, string pattern)
    {
        if (!Directory.Exists(Sources))
            throw new InputException($"--sources must be a folder, but '{Sources}' is none");
        string[] places = [Sources, Path.Join(Sources, subfolder)];
        return places.FirstOrDefault(place =>
            Directory.Exists(place) && Directory.EnumerateFiles(place, pattern).Any()
        );
    }

    private InputException Lacks(string files, string remedy) =>
        new($"{Sources} has no {files}: give --sources {remedy}");
}
