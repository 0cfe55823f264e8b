using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>What the readers of one file share: the array that the user named, and what to tell the user.</summary>
internal sealed class Reading(string? wanted) : ArrayChooser(wanted)
{
    /// <summary>What the user has said of a list of words that does not describe itself.</summary>
    public WordLayout? Layout { get; init; }

    /// <summary>The profile to try first, for a table that states only its fingerprint.</summary>
    public Profile LikelyProfile { get; init; } = new();

    public bool UsedLayout { get; set; }

    /// <summary>What kind of file it is.</summary>
    public string Form { get; set; } = "";

}
