using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Radio.Output;

/// <summary>
/// Keeps annotations that come nearly in order of time, and gives them back sorted. All but the latest wait in a
/// temporary file, so memory stays flat. They stay in memory if that file cannot be written.
/// </summary>
internal sealed class AnnotationSpool : IDisposable
{
    public const int BatchSize = 1024;

    private readonly List<Annotation> latest = [];
    private FileStream? file;
    private long spooled;
    private bool canSpool = true;

    public void Add(Annotation annotation)
    {
        latest.Insert(latest.FindLastIndex(other => other.Start <= annotation.Start) + 1, annotation);
        if (latest.Count == 2 * BatchSize && canSpool)
            SpoolBatch();
    }

    /// <summary>Call it once, after the last annotation.</summary>
    public IEnumerable<Annotation> ReadAll()
    {
        file?.Position = 0;
        using var reader = new BinaryReader(new BufferedStream(file ?? Stream.Null));
        for (long index = 0; index < spooled; index++)
        {
            yield return new Annotation(
                Start: reader.ReadInt64(),
                Count: reader.ReadInt64(),
                LowHz: reader.ReadDouble(),
                HighHz: reader.ReadDouble(),
                Label: reader.ReadString(),
                Comment: reader.ReadString()
            );
        }

        foreach (Annotation annotation in latest)
            yield return annotation;
    }

    public void Dispose() => file?.Dispose();

    private void SpoolBatch()
    {
        using var batch = new MemoryStream();
        using var writer = new BinaryWriter(batch);
        foreach (Annotation annotation in latest[..BatchSize])
        {
            writer.Write(annotation.Start);
            writer.Write(annotation.Count);
            writer.Write(annotation.LowHz);
            writer.Write(annotation.HighHz);
            writer.Write(annotation.Label);
            writer.Write(annotation.Comment ?? "");
        }

        try
        {
            file ??= TemporaryFolder.OpenFile(bufferSize: 0);
            batch.WriteTo(file);
            spooled += BatchSize;
            latest.RemoveRange(0, BatchSize);
        }
        catch (Exception error) when (error is UnavailableException || Paths.IsFileError(error))
        {
            canSpool = false;
        }
    }
}
