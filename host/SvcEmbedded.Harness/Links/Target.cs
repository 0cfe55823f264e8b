namespace SvcEmbedded.Harness.Links;

internal delegate ILink LinkOpener(LinkSettings settings, CancellationToken cancel);

/// <summary>
/// A device under test: the text of --target, and how to open a link to the device. A missing device is detected only
/// on opening.
/// </summary>
internal sealed record Target(string Text, LinkOpener Open)
{
    /// <summary>Whether opening the target builds the device from sources.</summary>
    public bool IsBuiltFromSources { get; init; }

    /// <summary>The user's source folder. Null for a fresh copy of svce's own sources.</summary>
    public string? Sources { get; init; }
}
