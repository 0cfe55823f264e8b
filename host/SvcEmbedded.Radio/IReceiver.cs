using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio;

/// <summary>Finds single codewords or packets in a stream of baseband, and reports each to a callback.</summary>
internal interface IReceiver
{
    /// <summary>The baseband, for the front end to add to.</summary>
    SampleBuffer Input { get; }

    /// <summary>A burst is reported by the time that the input has passed its start by this many chips.</summary>
    int DelayChips { get; }

    /// <summary>Works through all the input that has come.</summary>
    void Advance();

    /// <summary>Reports the bursts that were waiting for more input.</summary>
    void Finish();
}
