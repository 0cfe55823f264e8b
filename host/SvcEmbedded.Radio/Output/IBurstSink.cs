namespace SvcEmbedded.Radio.Output;

/// <summary>An output of the receiver. Every sink gets the same bursts, in order of time.</summary>
internal interface IBurstSink
{
    void Add(Burst burst);

    /// <summary>Finishes the output, after the last burst.</summary>
    void Complete();
}
