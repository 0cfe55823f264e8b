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
    /// <param name="given">The user's --format.</param>
    /// <param name="note">Receives warnings.</param>
    public static Capture? TryOpen(SampleInput input, string path, SampleFormat? given, Action<string> note)
    {
        bool isRawByWord = given?.Raw() is not null;
        bool lacksMetadata = isRawByWord && !File.Exists(SigMfFile.MetaPathOf(path));
        Capture? described =
            SigMfFile.IsPair(path) && !lacksMetadata
                ? SigMfFile.OpenPair(path, note)
                : OpenByHeader(input, path, mayWait: !isRawByWord, note);
        if (described is not null)
        {
            CaptureLayout layout = described.Layout;
            if (given is SampleFormat word && word != layout.Format && word.Raw() != layout.Type)
                note($"It is a {layout.Format.Name()} file, which states its own type, so --format was not used.");
            return described;
        }

        if (IsCompressed(input))
            throw new InputException("it is compressed: unpack it first, or into a pipe");
        if (IsMatlab(input))
            return isRawByWord ? throw new InputException("it is a MATLAB file, which needs no --format") : null;
        bool isText = given is null && RawGuess.IsText(input.Start);
        if ((given ?? SampleFormats.OfPath(path)) is not SampleFormat format || format == SampleFormat.Csv || isText)
            return null;
        if (format.Raw() is RawType type)
            return new Capture(input, new CaptureLayout(format, type) { DataPath = FileOf(input, path) }, note);
        throw new InputException(
            input.Start.IsEmpty
                ? "it is empty"
                : $"it does not start as a {format.Name()} file does: it is cut short, or of another type"
                    + (
                        RawGuess.Of(input.Sample) is RawGuess guess
                            ? $". It looks like {guess.What}. {guess.Advice}"
                            : ""
                    )
        );
    }

    /// <summary>Like <see cref="TryOpen"/>, but throws if the file is not a capture.</summary>
    public static Capture Open(SampleInput input, string path, SampleFormat? given, Action<string> note)
    {
        if (TryOpen(input, path, given, note) is Capture capture)
            return capture;
        input.Peek(RawGuess.SampleBytes);
        if (input.Start.IsEmpty)
            throw new InputException("it is empty");
        const string Cure = "save complex samples as .cf32 or .npy";
        if (IsMatlab(input))
            throw new InputException($"it is a MATLAB file, not a capture: {Cure}");
        if (RawGuess.IsText(input.Start))
            throw new InputException($"it is text, not a capture: {Cure}");
        throw new InputException($"neither a header nor its name gives its type, {RawGuess.Hint(input.Sample)}");
    }

    public static bool IsMatlab(SampleInput input) =>
        input.StartsWith("MATLAB 5.0 MAT"u8) || input.StartsWith("MATLAB 7.3 MAT"u8);

    private static Capture? OpenByHeader(SampleInput input, string path, bool mayWait, Action<string> note)
    {
        if (WaveFile.Matches(input))
            return new Capture(input, WaveFile.ReadHeader(input) with { DataPath = FileOf(input, path) }, note);
        if (input.StartsWith(NpyHeader.Magic))
            return new Capture(input, NpyCapture.ReadHeader(input) with { DataPath = FileOf(input, path) }, note);
        return SigMfFile.IsArchive(input, mayWait) ? SigMfFile.OpenArchive(input.Rewound() ?? input, note) : null;
    }

    private static string? FileOf(SampleInput input, string path) =>
        input.IsFile && path != Paths.Standard ? path : null;

    // The magic numbers of gzip, xz, Zstandard and ZIP.
    private static bool IsCompressed(SampleInput input) =>
        input.Start
            is [0x1F, 0x8B, 0x08, 0x00 or 0x08, ..]
                or [0xFD, 0x37, 0x7A, 0x58, ..]
                or [0x28, 0xB5, 0x2F, 0xFD, ..]
                or [0x50, 0x4B, 0x03, 0x04, ..];
}
