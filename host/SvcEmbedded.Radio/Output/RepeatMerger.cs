namespace SvcEmbedded.Radio.Output;

/// <summary>
/// Holds each row for a while, and counts the equal bursts that follow it. The time runs from the first of them, so a
/// sender that never pauses still gives rows.
/// </summary>
/// <param name="windowSamples">How long after a burst an equal one is a repeat.</param>
/// <param name="write">Takes the rows, in the order of their first bursts.</param>
internal sealed class RepeatMerger(double windowSamples, Action<Row> write)
{
    /// <summary>Beyond this number of held rows, the oldest is written before its time.</summary>
    public const int MaxRows = 100_000;

    private readonly Dictionary<string, Row> held = [];
    private readonly Queue<string> order = new();

    public void Add(Row row)
    {
        Advance(row.Burst.Sample);
        string content = row.Burst.Content;
        if (held.TryGetValue(content, out Row? first))
        {
            held[content] = first with { Repeats = first.Repeats + 1 };
            return;
        }

        if (held.Count == MaxRows)
            WriteOldest();
        held.Add(content, row);
        order.Enqueue(content);
    }

    /// <summary>Writes the rows that a burst from this sample on could not repeat.</summary>
    public void Advance(double sample)
    {
        while (order.TryPeek(out string? oldest) && held[oldest].Burst.Sample + windowSamples < sample)
            WriteOldest();
    }

    private void WriteOldest()
    {
        held.Remove(order.Dequeue(), out Row? row);
        write(row!);
    }
}
