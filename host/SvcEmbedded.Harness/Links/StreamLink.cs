using System.Collections.Concurrent;
using System.Diagnostics;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Harness.Links;

/// <summary>
/// A link over blocking streams. Serial drivers ignore timeouts, and hang or throw once a cable is pulled, so
/// reading, writing and closing each happen on a thread that the run never waits on for long.
/// </summary>
internal sealed class StreamLink : ILink
{
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly BlockingCollection<byte[]> incoming = new(boundedCapacity: 256);
    private readonly BlockingCollection<byte[]> outgoing = [];
    private readonly Action close;
    private readonly Func<string> describeEnd;
    private Thread? writer;

    /// <summary>Starts to read at once.</summary>
    /// <param name="input">The stream from the device.</param>
    /// <param name="output">The stream to the device.</param>
    /// <param name="close">Releases whatever is behind the streams.</param>
    /// <param name="describeEnd">Gives the error message for when the input ends or fails.</param>
    public StreamLink(Stream input, Stream output, Action close, Func<string> describeEnd)
    {
        this.close = close;
        this.describeEnd = describeEnd;
        Start(() => ReadAll(input), then: incoming.CompleteAdding);
        writer = Start(() => WriteAll(output), then: null);
    }

    public TimeSpan Now => clock.Elapsed;

    public Func<string> FailureHintSource { get; init; } = () => "";

    public string FailureHint() => FailureHintSource();

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.IsEmpty)
            outgoing.Add([.. bytes]);
    }

    public byte[] Read(TimeSpan timeout)
    {
        if (incoming.TryTake(out byte[]? bytes, (int)Math.Ceiling(timeout.TotalMilliseconds)))
            return bytes;
        if (incoming.IsCompleted)
            throw new UnavailableException(describeEnd());
        return [];
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref writer, null) is not Thread last)
            return;
        outgoing.CompleteAdding();
        incoming.CompleteAdding();
        last.Join(CloseTimeout / 4);
        Start(close, then: null).Join(CloseTimeout);
    }

    private static Thread Start(Action work, Action? then)
    {
        var thread = new Thread(() =>
        {
            try
            {
                work();
            }
            catch (Exception error) when (error is SystemException or AggregateException)
            {
                // Drivers report a lost device in many ways. The run notices the loss from missing replies, or from the
                // end of the input.
            }

            then?.Invoke();
        })
        {
            IsBackground = true,
        };
        thread.Start();
        return thread;
    }

    private void ReadAll(Stream input)
    {
        var buffer = new byte[1 << 14];
        while (input.Read(buffer, 0, buffer.Length) is > 0 and int count)
            incoming.Add(buffer[..count]);
    }

    private void WriteAll(Stream output)
    {
        foreach (byte[] bytes in outgoing.GetConsumingEnumerable())
        {
            output.Write(bytes, 0, bytes.Length);
            output.Flush();
        }
    }
}
