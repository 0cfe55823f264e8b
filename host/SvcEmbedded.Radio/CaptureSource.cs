using SvcEmbedded.Radio.Live;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Radio;

/// <summary>An open capture, with what is known of when and where it was taken.</summary>
/// <param name="Path">Its path, as the user gave it.</param>
/// <param name="Capture">Its samples.</param>
/// <param name="SampleRate">In samples per second.</param>
internal sealed record CaptureSource(string Path, Capture Capture, double SampleRate)
{
    private readonly double? named = CaptureName.Parse(Path).Frequency;

    /// <summary>The centre in Hz that the user gave. It overrules the capture's own.</summary>
    public double? GivenFrequency { get; init; }

    /// <summary>The reader of a pipe, or null for a file.</summary>
    public LiveInput? Live { get; init; }

    /// <summary>The centre in Hz that the capture's metadata or name states for a sample, or null.</summary>
    public double? StatedFrequency(long sample)
    {
        SigMfMetadata? metadata = Capture.Layout.Metadata;
        return metadata?.FrequencyAt(metadata.FirstIndex + sample) is double stated and not 0 ? stated : named;
    }

    public Row Locate(Burst burst)
    {
        SigMfMetadata? metadata = Capture.Layout.Metadata;
        DateTimeOffset? recorded = metadata?.TimeAt(metadata.FirstIndex + burst.Sample, SampleRate);
        return new Row(
            burst,
            recorded ?? Live?.Clock.TimeOf(burst.Sample),
            GivenFrequency ?? StatedFrequency(burst.Sample)
        );
    }
}
