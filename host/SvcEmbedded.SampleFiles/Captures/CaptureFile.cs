using SvcEmbedded.Common.Arrays;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>Opens a capture, taking its format from its header, else from --format, else from its extension.</summary>
internal static class CaptureFile
{
    /// <summary>Opens a capture, or returns null, with no input consumed, if the file is not a capture.</summary>
    /// <param name="input">The open file.</param>
    /// <param name="path">The file's path, or - for standard input.</param>
    /// <param name="givenFormat">The user's --format.</param>
    /// <param name="warn">Receives warnings.</param>
    public static Capture? TryOpen(PeekableStream input, string path, SampleFormat? givenFormat, Action<string> warn)
    {
        bool isRawFormatGiven = givenFormat?.Raw() is not null;
        bool lacksMetadata = isRawFormatGiven && !File.Exists(SigMfFile.MetaPathOf(path));
        Capture? described =
            SigMfFile.IsPair(path) && !lacksMetadata
                ? SigMfFile.OpenPair(path, warn)
                : OpenByHeader(input, path, mayWait: !isRawFormatGiven, warn);
        if (described is not null)
        {
            CaptureLayout layout = described.Layout;
            if (givenFormat is SampleFormat requested && requested != layout.Format && requested.Raw() != layout.Type)
                warn($"It is a {layout.Format.Name()} file, which states its own type, so --format was not used.");
            return described;
        }

        if (IsCompressed(input))
            throw new InputException("it is compressed: unpack it first, or into a pipe");
        if (IsMatlab(input))
            return isRawFormatGiven ? throw new InputException("it is a MATLAB file, which needs no --format") : null;
        bool isText = givenFormat is null && RawFormatGuess.IsText(input.Head);
        bool isTypedByName = givenFormat is null && !isText;
        if (isTypedByName && SampleFormats.NamesUnreadIntegers(path))
        {
            throw new InputException(
                $"{Path.GetExtension(path)} names integers of a width that is not read: convert them to .cs16 or .cf32"
            );
        }

        if (isTypedByName && SampleFormats.SuggestsRealSamples(path))
        {
            warn(
                $"{Path.GetExtension(path)} most often means real samples, but it was read as I and Q. "
                    + $"If that is right, give --format {SampleFormats.OfPath(path)!.Value.Name()}."
            );
        }

        if (
            (givenFormat ?? SampleFormats.OfPath(path)) is not SampleFormat format
            || format == SampleFormat.Csv
            || isText
        )
            return null;
        if (format.Raw() is RawType type)
            return new Capture(input, new CaptureLayout(format, type) { DataPath = DataPathOf(input, path) }, warn);
        throw new InputException(
            input.Head.IsEmpty
                ? "it is empty"
                : $"it does not start as a {format.Name()} file does: it is cut short, or of another type"
                    + (
                        RawFormatGuess.Of(input.Probe) is RawFormatGuess guess
                            ? $". It looks like {guess.Description}. {guess.Advice}"
                            : ""
                    )
        );
    }

    /// <summary>Like <see cref="TryOpen"/>, but throws if the file is not a capture.</summary>
    public static Capture Open(PeekableStream input, string path, SampleFormat? givenFormat, Action<string> warn)
    {
        if (TryOpen(input, path, givenFormat, warn) is Capture capture)
            return capture;
        input.Peek(RawFormatGuess.ProbeBytes);
        if (input.Head.IsEmpty)
            throw new InputException("it is empty");
        const string Advice = "save complex samples as .cf32 or .npy";
        if (IsMatlab(input))
            throw new InputException($"it is a MATLAB file, not a capture: {Advice}");
        if (RawFormatGuess.IsText(input.Head))
            throw new InputException($"it is text, not a capture: {Advice}");
        throw new InputException($"neither a header nor its name gives its type, {RawFormatGuess.Hint(input.Probe)}");
    }

    public static bool IsMatlab(PeekableStream input) =>
        input.StartsWith("MATLAB 5.0 MAT"u8) || input.StartsWith("MATLAB 7.3 MAT"u8);

    private static Capture? OpenByHeader(PeekableStream input, string path, bool mayWait, Action<string> warn)
    {
        if (WaveFile.Matches(input))
            return new Capture(input, WaveFile.ReadHeader(input) with { DataPath = DataPathOf(input, path) }, warn);
        if (input.StartsWith(NpyHeader.Magic))
            return new Capture(input, NpyCapture.ReadHeader(input) with { DataPath = DataPathOf(input, path) }, warn);
        return SigMfFile.IsArchive(input, mayWait) ? SigMfFile.OpenArchive(input.TryRewind() ?? input, warn) : null;
    }

    private static string? DataPathOf(PeekableStream input, string path) =>
        input.IsFile && path != Paths.StandardStream ? path : null;

    // The magic numbers of gzip, xz, Zstandard and ZIP.
    private static bool IsCompressed(PeekableStream input) =>
        input.Head
            is [0x1F, 0x8B, 0x08, 0x00 or 0x08, ..]
                or [0xFD, 0x37, 0x7A, 0x58, ..]
                or [0x28, 0xB5, 0x2F, 0xFD, ..]
                or [0x50, 0x4B, 0x03, 0x04, ..];
}
