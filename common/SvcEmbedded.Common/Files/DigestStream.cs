using System.Security.Cryptography;

namespace SvcEmbedded.Common.Files;

/// <summary>
/// A write-only stream that computes a SHA-256 digest. CRLF counts as LF in text, so a Windows checkout does not change
/// the digest. As in git, a zero byte marks the data as binary.
/// </summary>
internal sealed class DigestStream : Stream
{
    private readonly IncrementalHash binaryHash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly Stream copy;
    private readonly CancellationToken cancel;

    // The text and binary digests are the same up to the first CR, so the text digest is forked there.
    private IncrementalHash? textHash;
    private bool hasPendingCr;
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
            textHash ??= binaryHash.Clone();
        if (!isBinary && textHash is not null)
            AppendText(textHash, buffer);
        binaryHash.AppendData(buffer);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => copy.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        binaryHash.Dispose();
        textHash?.Dispose();
        base.Dispose(disposing);
    }

    // A CR is held back until the next byte shows whether it ends a line, and that byte may come in a later write.
    private void AppendText(IncrementalHash hash, ReadOnlySpan<byte> rest)
    {
        while (!rest.IsEmpty)
        {
            if (hasPendingCr && rest[0] != '\n')
                hash.AppendData("\r"u8);
            int next = rest.IndexOf((byte)'\r');
            hasPendingCr = next >= 0;
            hash.AppendData(hasPendingCr ? rest[..next] : rest);
            rest = hasPendingCr ? rest[(next + 1)..] : [];
        }
    }

    private string Finish()
    {
        if (hasPendingCr)
            textHash?.AppendData("\r"u8);
        IncrementalHash hash = isBinary ? binaryHash : textHash ?? binaryHash;
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
