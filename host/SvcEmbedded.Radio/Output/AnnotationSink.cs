using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.SampleFiles.Captures;
using static System.FormattableString;

namespace SvcEmbedded.Radio.Output;

/// <summary>Collects a SigMF annotation per burst, and saves them all when the capture ends.</summary>
internal sealed class AnnotationSink(Waveform waveform, int chips, Action<IEnumerable<Annotation>> save)
    : IBurstSink,
        IDisposable
{
    private readonly AnnotationSpool annotations = new();

    /// <summary>The annotation of a burst. It runs from the peak of the first chip to the peak of the last.</summary>
    public static Annotation Describe(long sample, int message, Waveform waveform, int chips) =>
        new(
            Start: sample,
            Count: Math.Max(1, (long)((chips - 1) * waveform.SamplesPerChip)),
            LowHz: waveform.OffsetHz - waveform.HalfWidthHz,
            HighHz: waveform.OffsetHz + waveform.HalfWidthHz,
            Label: Invariant($"message {message}"),
            Comment: null
        );

    public void Add(Burst burst)
    {
        string erased = burst.Decision.Erased ? ", erased" : "";
        string comment =
            $"SNR {RowFormat.Tenths(burst.SnrDb)} dB, offset {RowFormat.Tenths(burst.OffsetHz)} Hz{erased}";
        Waveform heard = waveform with { OffsetHz = burst.OffsetHz };
        string label = $"{(burst.Payload is null ? "message" : "payload")} {burst.Content}";
        Annotation annotation = Describe(burst.Sample, burst.Decision.Message, heard, chips);
        annotations.Add(annotation with { Label = label, Comment = comment });
    }

    public void Complete() => save(annotations.ReadAll());

    public void Dispose() => annotations.Dispose();
}
