namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Remembers when a carrier was removed from the bursts' band. A radio that adds spurs has noise that is not Gaussian
/// either, and with the spurs gone nothing else would show that. DC does not count, since nearly every SDR has it.
/// </summary>
/// <param name="dcFrequency">Where the capture's DC lies, in cycles per chip.</param>
/// <param name="halfWidth">How far the bursts' band reaches on either side of 0, in cycles per chip.</param>
internal sealed class CarrierLog(double dcFrequency, double halfWidth)
{
    // In cycles per chip.
    private const double DcWidth = 0.01;

    // In chips: how far a carrier counts as near, and how long it is remembered, which is far beyond any stage's delay.
    private const double NearChips = 400;
    private const double MemoryChips = 200_000;

    private readonly Queue<(double From, double To)> spans = new();

    /// <summary>Notes a carrier between two times in chips, at a frequency in cycles per chip.</summary>
    public void Add(double from, double to, double frequency)
    {
        if (Math.Abs(frequency) > halfWidth || Math.Abs(frequency - dcFrequency) < DcWidth)
            return;
        spans.Enqueue((from, to));
        while (spans.Peek().To < from - MemoryChips)
            spans.Dequeue();
    }

    /// <summary>
    /// Whether a carrier began before a time in chips, and lasted until shortly before that time or longer.
    /// </summary>
    public bool IsNear(double time) => spans.Any(span => span.From <= time && span.To > time - NearChips);
}
