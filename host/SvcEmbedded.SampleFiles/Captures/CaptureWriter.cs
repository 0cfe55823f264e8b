using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>Writes a capture of known length atomically, in constant memory.</summary>
internal sealed class CaptureWriter
{
    // In steps of an integer type: the largest value that rounds to zero, and a peak that keeps a burst's shape.
    private const double HalfStep = 0.5;
    private const double MinPeakSteps = 4;

    private readonly OutputWriter writer;
    private readonly string path;
    private readonly CaptureLayout layout;

    /// <param name="writer">Writes the files.</param>
    /// <param name="path">The output path. Its extension may select the format.</param>
    /// <param name="given">The user's --format. For WAV, NumPy or SigMF, a raw format sets the value type.</param>
    public CaptureWriter(OutputWriter writer, string path, SampleFormat? given)
    {
        this.writer = writer;
        this.path = path;
        SampleFormat? named = SampleFormats.OfPath(path);
        bool hasHeader = named is SampleFormat.Wav or SampleFormat.Npy or SampleFormat.Sigmf;
        SampleFormat? format = hasHeader && given?.Raw() is not null ? named : given ?? named;
        if (format is null or SampleFormat.Csv)
        {
            throw new InputException(
                "the output needs the type of a capture: end its name in .cu8, .cs8, .cs16, .cf32, .wav, .npy, "
                    + ".sigmf-meta or .sigmf, or give --format"
            );
        }

        RawType defaultType = format == SampleFormat.Wav ? RawType.Int16 : RawType.Float32;

        // No header can state the range of Q11, so a file with one takes the whole 16 bits.
        RawType? givenType = given == SampleFormat.Sc16q11 ? RawType.Int16 : given?.Raw();
        layout = new CaptureLayout(format.Value, format.Value.Raw() ?? givenType ?? defaultType);
    }

    private bool IsSigMfPair => layout.Format == SampleFormat.Sigmf && SigMfFile.IsPair(path);

    /// <param name="sampleRate">In samples per second. Only WAV and SigMF store it.</param>
    /// <param name="samples">The total number of complex samples.</param>
    /// <param name="chunks">Chunks of interleaved I and Q values, with 1 as full scale.</param>
    /// <param name="annotations">For SigMF only: the annotations, and their core:generator name.</param>
    public void Write(
        double sampleRate,
        long samples,
        IEnumerable<ReadOnlyMemory<double>> chunks,
        (IEnumerable<Annotation> Items, string Generator) annotations
    )
    {
        if (layout.Format != SampleFormat.Sigmf)
        {
            byte[] header = Header(sampleRate, samples);
            writer.Write(path, stream => WriteValues(stream, header, chunks));
            return;
        }

        string metadata = new SigMfAnnotations(layout, sampleRate, annotations.Generator).FormatNew(annotations.Items);
        void WriteData(Stream stream) => WriteValues(stream, header: [], chunks);
        if (!IsSigMfPair)
        {
            long bytes = 2 * samples * layout.Type.Size;
            writer.Write(path, stream => SigMfFile.WriteArchive(stream, path, metadata, bytes, WriteData));
            return;
        }

        // Neither file is replaced until both are written.
        writer.Write(SigMfFile.MetaPathOf(path), stream =>
        {
            stream.Write(OutputFile.Utf8.GetBytes(metadata));
            writer.Write(SigMfFile.DataPathOf(path), WriteData);
        });
    }

    private byte[] Header(double sampleRate, long samples)
    {
        if (layout.Format == SampleFormat.Wav)
            return WaveFile.Header(layout.Type, sampleRate, samples);
        return layout.Format == SampleFormat.Npy ? NpyCapture.Header(layout.Type, samples) : [];
    }

    private void WriteValues(Stream stream, byte[] header, IEnumerable<ReadOnlyMemory<double>> chunks)
    {
        stream.Write(header);
        byte[] bytes = [];
        double peak = 0;
        foreach (ReadOnlyMemory<double> values in chunks)
        {
            int length = values.Length * layout.Type.Size;
            if (length > bytes.Length)
                bytes = new byte[length];
            layout.Type.Write(values.Span, layout.Type.FullScale, bytes);
            stream.Write(bytes, 0, length);

            // The scan stops once a value is known to survive rounding.
            for (int i = 0; i < values.Length && peak <= HalfStep; i++)
                peak = Math.Max(peak, Math.Abs(values.Span[i]) * layout.Type.FullScale);
        }

        if (!layout.Type.IsFloat && peak is > 0 and <= HalfStep)
        {
            throw new InputException(
                $"every sample rounds to zero in {layout.Type.RangeBits} bits: "
                    + $"give a --peak of {MinPeakSteps / layout.Type.FullScale:G2} or more"
            );
        }
    }
}
