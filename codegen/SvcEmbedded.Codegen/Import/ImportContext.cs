using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// The state that the format readers share while importing one file: the user's options, the detected format and the
/// notes for the user.
/// </summary>
internal sealed class ImportContext(string? arrayName) : ArrayChooser(arrayName)
{
    /// <summary>The layout that the user gave for a list of memory words that has no banner.</summary>
    public WordLayout? Layout { get; init; }

    /// <summary>The profile to try first, for a table that states only its fingerprint.</summary>
    public Profile LikelyProfile { get; init; } = new();

    public bool UsedLayout { get; set; }

    /// <summary>The detected format, as a phrase for messages, such as "a NumPy array".</summary>
    public string Format { get; set; } = "";
}
