using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.SampleFiles;

/// <summary>
/// Decodes a stream of samples to CSV in constant memory. Every complete block's result is written before the next wait
/// for input.
/// </summary>
/// <param name="Book">The codebook.</param>
/// <param name="Decoder">The decoder.</param>
/// <param name="Format">The input's format, if the user gave one.</param>
/// <param name="WithH">Whether each block of a capture has h after y.</param>
/// <param name="Scale">Multiplies each value before it is rounded.</param>
/// <param name="VariableName">The variable to take as y, in a MATLAB file.</param>
/// <param name="Path">The input's path. Its extension may select the format.</param>
internal sealed record SampleStreamDecoder(
    Codebook Book,
    DecoderType Decoder = DecoderType.Ml,
    SampleFormat? Format = null,
    bool WithH = false,
    double? Scale = null,
    string? VariableName = null,
    string Path = Paths.StandardStream
)
{
    /// <summary>
    /// Decodes the whole input and returns the number of blocks. If the input has an error, the results for the blocks
    /// before the error are still written.
    /// </summary>
    public long Run(Stream input, Stream output, Action<string> warn, CancellationToken cancel)
    {
        var queue = new BlockQueue(Book, Decoder, output, cancel);
        using var peekable = new PeekableStream(input);
        IEnumerable<string> warnings;
        try
        {
            warnings = Read(peekable, queue, warn);
        }
        catch (InputException)
        {
            queue.Flush();
            throw;
        }

        queue.Flush();
        foreach (string warning in warnings)
            warn(warning);
        if (Decoder == DecoderType.Blind && queue.HadChannelEstimate)
            warn("It has a channel estimate, which the blind decoder does not use.");
        if (queue.DecodedBlocks == 0 && peekable.Head.IsEmpty)
            throw new InputException("it is empty, so it holds no block of samples");
        if (queue.DecodedBlocks == 0)
            throw new InputException(
                $"it holds no block of samples: {Book.Chips} chips take {queue.ValuesPerBlock} values"
            );
        return queue.DecodedBlocks;
    }

    private static string NotTextMessage(PeekableStream input) => $"it is not text, {RawFormatGuess.Hint(input.Probe)}";

    /// <summary>Detects the input's format, queues its blocks, and returns warnings about the sample values.</summary>
    private IEnumerable<string> Read(PeekableStream input, BlockQueue queue, Action<string> warn)
    {
        using Capture? capture = CaptureFile.TryOpen(input, Path, Format, warn);
        if (WithH && capture is null)
        {
            throw new InputException(
                "--with-h applies only to a capture, such as int16 or float32: "
                    + "in text, the length of a row shows whether it has h"
            );
        }

        if (capture is null && CaptureFile.IsMatlab(input))
            return ReadMatlab(input, queue, warn);
        if (VariableName is not null)
            throw new InputException("--array applies only to a MATLAB file");
        if (capture is not null)
            return ReadCapture(capture, queue);

        var quantiser = new Quantiser(Book.Profile, Scale);
        try
        {
            new TextSampleReader(quantiser, queue, warn).Read(new DetectingTextReader(input));
        }
        catch (InputException) when (queue.HasNoBlocks && IsBinary(input.Head))
        {
            throw new InputException(NotTextMessage(input));
        }

        if (queue.HasNoBlocks && IsBinary(input.Head))
            throw new InputException(NotTextMessage(input));
        return quantiser.Warnings();
    }

    private static bool IsBinary(ReadOnlySpan<byte> start)
    {
        string text = TextEncoding.Decode(start);
        return TextEncoding.IsBinary(text) || 4 * text.Count(c => !char.IsAscii(c)) > text.Length;
    }

    private IEnumerable<string> ReadMatlab(PeekableStream input, BlockQueue queue, Action<string> warn)
    {
        byte[] bytes = InputFile.ReadAtMost(input, SizeLimit.MaxFileBytes)
            ?? throw new InputException(
                $"a MATLAB file may have {SizeLimit.MaxFileBytes >> 20} MiB: save raw samples with fwrite"
            );
        var samples = new MatSampleReader(bytes, Book.Chips, VariableName, warn);
        var quantiser = new Quantiser(Book.Profile, Scale ?? samples.DefaultScale(Book.Profile));
        samples.Read(quantiser, queue);
        return quantiser.Warnings();
    }

    private IEnumerable<string> ReadCapture(Capture capture, BlockQueue queue)
    {
        var quantiser = new Quantiser(Book.Profile, Scale ?? Quantiser.DefaultScale(capture.Layout.Type, Book.Profile));
        try
        {
            new CaptureBlockReader(capture, WithH, quantiser, queue).Read();
        }
        catch (InputException)
        {
            capture.WarnIfWrongType();
            throw;
        }

        // If the sample type is wrong, advice about clipping or --scale would mislead.
        if (capture.WarnIfWrongType())
            return [];

        // Skip the clipping check if h is included: a flat channel estimate is at full scale by design.
        string? clipped = WithH ? null : capture.Clipping.Warning();
        return clipped is null ? quantiser.Warnings() : [clipped, .. quantiser.Warnings()];
    }
}
