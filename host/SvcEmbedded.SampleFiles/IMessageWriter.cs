namespace SvcEmbedded.SampleFiles;

/// <summary>Encodes messages into a buffered output.</summary>
internal interface IMessageWriter
{
    void Write(int message);

    void Flush();
}
