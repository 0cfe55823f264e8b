namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>Describes a capture's samples, as given by its header or else by its file name.</summary>
/// <param name="Format">The file format.</param>
/// <param name="Type">The storage type of each I or Q value.</param>
internal sealed record CaptureLayout(SampleFormat Format, RawType Type)
{
    /// <summary>The sample rate in samples per second, or null if the file does not state it.</summary>
    public double? SampleRate { get; init; }

    /// <summary>The number of bytes before the first sample.</summary>
    public long HeaderBytes { get; init; }

    /// <summary>The length of the sample data in bytes, or null if it runs to the end of the file.</summary>
    public long? StatedBytes { get; init; }

    /// <summary>The number of samples per row of a 2-D array, or null for a flat list of samples.</summary>
    public long? SamplesPerRow { get; init; }

    public SigMfMetadata? Metadata { get; init; }

    /// <summary>The file that holds the samples, or null for a pipe or an archive.</summary>
    public string? DataPath { get; init; }
}
