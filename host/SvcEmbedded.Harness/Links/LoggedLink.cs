namespace SvcEmbedded.Harness.Links;

/// <summary>
/// Writes a line for each transfer: seconds, "&gt;" to the device or "&lt;" from it, and the bytes in hexadecimal.
/// </summary>
internal sealed class LoggedLink(ILink link, TextWriter log) : ILink
{
    public TimeSpan Now => link.Now;

    public string? KnownCause => link.KnownCause;

    public string FailureHint() => link.FailureHint();

    public void Write(ReadOnlySpan<byte> bytes)
    {
        Log('>', bytes);
        link.Write(bytes);
    }

    public byte[] Read(TimeSpan timeout)
    {
        byte[] bytes = link.Read(timeout);
        Log('<', bytes);
        return bytes;
    }

    public void Dispose() => link.Dispose();

    private void Log(char direction, ReadOnlySpan<byte> bytes)
    {
        if (!bytes.IsEmpty)
            log.Write($"{Now.TotalSeconds:0.000000} {direction} {Convert.ToHexStringLower(bytes)}\n");
    }
}
