namespace SvcEmbedded.SampleFiles;

/// <summary>Encodes messages or payloads into a buffered output.</summary>
internal interface IMessageWriter
{
    void Write(BurstContent burst);

    void Flush();
}
