using System.Security.Cryptography;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// A write-only stream that computes a SHA-256 digest. CRLF counts as LF in text, so a Windows checkout does not change
/// the digest. As in git, a zero byte marks the data as binary.
/// </summary>
internal sealed class DigestStream : Stream
{
    private readonly IncrementalHash asBinary = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly Stream copy;
    private readonly CancellationToken cancel;

    // The text and binary digests are the same up to the first CR, so the text digest is forked there.
    private IncrementalHash? asText;
    private bool holdsReturn;
    private bool isBinary;

    private DigestStream(Stream copy, CancellationToken cancel)
    {
        this.copy = copy;
        this.cancel = cancel;
    }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>
    /// Returns the hexadecimal digest of all that the action writes. The bytes also go to the copy stream, if given.
    /// </summary>
    public static string Of(Action<Stream> write, Stream? copy = null, CancellationToken cancel = default)
    {
        using var stream = new DigestStream(copy ?? Null, cancel);
        write(stream);
        return stream.Finish();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        cancel.ThrowIfCancellationRequested();
        copy.Write(buffer);
        isBinary |= buffer.Contains((byte)0);
        if (!isBinary && buffer.Contains((byte)'\r'))
            asText ??= asBinary.Clone();
        if (!isBinary && asText is not null)
            AppendText(asText, buffer);
        asBinary.AppendData(buffer);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => copy.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        asBinary.Dispose();
        asText?.Dispose();
        base.Dispose(disposing);
    }

    // A CR is held back until the next byte shows whether it ends a line, and that byte may come in a later write.
    private void AppendText(IncrementalHash hash, ReadOnlySpan<byte> rest)
    {
        while (!rest.IsEmpty)
        {
            if (holdsReturn && rest[0] != '\n')
                hash.AppendData("\r"u8);
            int next = rest.IndexOf((byte)'\r');
            holdsReturn = next >= 0;
            hash.AppendData(holdsReturn ? rest[..next] : rest);
            rest = holdsReturn ? rest[(next + 1)..] : [];
        }
    }

    private string Finish()
    {
        if (holdsReturn)
            asText?.AppendData("\r"u8);
        IncrementalHash hash = isBinary ? asBinary : asText ?? asBinary;
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
