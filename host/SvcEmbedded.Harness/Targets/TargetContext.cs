using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Targets;

/// <summary>
/// The inputs of a target's parser: the codebook, and the user's sources for a target that builds its device.
/// </summary>
internal sealed record TargetContext(Codebook Book, string? Sources)
{
    /// <summary>
    /// The folder to build, or null for a fresh copy. For a folder from svce generate, it is the matching subfolder.
    /// </summary>
    /// <param name="subfolder">The subfolder of a generated folder that holds this kind of source.</param>
    /// <param name="markerPattern">A file pattern that every such source folder matches.</param>
    public string? SourceFolder(string subfolder, string markerPattern)
    {
        if (Sources is null)
            return null;
        if (!Directory.Exists(Sources))
            throw new InputException($"--sources must be a folder, but '{Sources}' is none");
        string[] places = [Sources, Path.Join(Sources, subfolder)];
        bool HasSources(string place) =>
            Directory.Exists(place) && Directory.EnumerateFiles(place, markerPattern).Any();
        return places.FirstOrDefault(HasSources)
            ?? throw new InputException(
                $"{Sources} has no {markerPattern}: "
                    + $"give --sources a folder that svce generate wrote, or its {subfolder}"
            );
    }
}
