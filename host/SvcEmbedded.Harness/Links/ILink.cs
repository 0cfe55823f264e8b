using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Harness.Links;

/// <summary>
/// A two-way byte stream to a device, with its own time base. No call blocks past its timeout, disposal included. A
/// read on a lost link throws <see cref="UnavailableException"/>.
/// </summary>
internal interface ILink : IDisposable
{
    /// <summary>The time since the link was opened.</summary>
    TimeSpan Now { get; }

    /// <summary>Why the device does not answer, for a link that cannot itself be at fault. Otherwise null.</summary>
    string? KnownCause => null;

    /// <summary>What the link's own checks of the device left out, as lines of the report.</summary>
    IReadOnlyList<string> CoverageGaps => [];

    /// <summary>
    /// A nonce that no earlier run on this link is likely to have used. Every frame carries the nonce, so its bytes are
    /// printable ASCII: a line that is not in raw mode then works well enough to be diagnosed.
    /// </summary>
    uint NewNonce() =>
        BitConverter.ToUInt32([.. Enumerable.Range(0, sizeof(uint)).Select(_ => (byte)Random.Shared.Next('"', '}'))]);

    /// <summary>
    /// Other known reasons why the device may not answer, as sentences to append to an error message, or "".
    /// </summary>
    string FailureHint() => "";

    void Write(ReadOnlySpan<byte> bytes);

    /// <summary>Returns the bytes that have arrived, or no bytes after the timeout.</summary>
    byte[] Read(TimeSpan timeout);
}
