namespace SvcEmbedded.Common.Files;

/// <summary>Compares what is on disk with what would be generated.</summary>
internal static class StoredFile
{
    /// <summary>The <see cref="DigestStream"/> digest of a file of any size, or null if the file is missing.</summary>
    public static string? Digest(string path, CancellationToken cancel = default)
    {
        bool exists = path == Paths.StandardStream || File.Exists(Paths.Resolve(path)) || Directory.Exists(path);
        return exists ? DigestStream.Of(stream => CopyTo(path, stream), cancel: cancel) : null;
    }

    /// <summary>
    /// A message that the file is missing or stale, or null if its digest equals the digest of the bytes.
    /// </summary>
    public static string? StaleReason(string path, byte[] bytes, CancellationToken cancel = default) =>
        Digest(path, cancel) switch
        {
            null => $"{path} is missing",
            string digest when digest != DigestStream.Of(stream => stream.Write(bytes), cancel: cancel) =>
                $"{path} is stale",
            _ => null,
        };

    public static void CopyTo(string path, Stream destination)
    {
        using Stream source = InputFile.Open(path);
        source.CopyTo(destination);
    }
}
