using System.Collections.Concurrent;
using System.Diagnostics;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Radio.Live;

/// <summary>
/// Reads a pipe on a thread of its own, a little ahead of the receiver. So arrivals are timed even while the receiver
/// is busy, and the receiver is not held up by a read, which cannot be cancelled.
/// </summary>
internal sealed class LiveInput(ArrivalClock clock, SilenceMonitor silence)
{
    // rtl_sdr delivers a block only every 0.52 s at 250,000 samples per second.
    private const int StallMilliseconds = 600;

    // Together they hold two of rtl_sdr's blocks.
    private const int Buffers = 16;

    // After a stop, the time for the samples that were read ahead.
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(2);

    private long lastPiece = Stopwatch.GetTimestamp();

    public ArrivalClock Clock => clock;

    /// <summary>The time since the last piece that had samples.</summary>
    public TimeSpan Stalled => Stopwatch.GetElapsedTime(lastPiece);

    /// <summary>
    /// The pieces of the capture, each valid until the next is asked for. While the input stalls, empty pieces come.
    /// </summary>
    public IEnumerable<ReadOnlyMemory<double>> Pieces(CheckedCapture capture, CancellationToken stop)
    {
        // The reader may outlive this call, so these are left to the garbage collector.
        BlockingCollection<double[]> free =
        [
            .. Enumerable.Range(0, Buffers).Select(_ => new double[CheckedCapture.PieceValues]),
        ];
        BlockingCollection<ArraySegment<double>> filled = [];
        Task reader = Task.Factory.StartNew(
            () => Read(capture, free, filled, stop),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

        using CancellationTokenRegistration stopWaiting = stop.Register(filled.CompleteAdding);
        var sinceStop = new Stopwatch();
        while (!filled.IsCompleted && sinceStop.Elapsed < DrainTime)
        {
            if (stop.IsCancellationRequested)
                sinceStop.Start();
            if (filled.TryTake(out ArraySegment<double> piece, StallMilliseconds, CancellationToken.None))
            {
                lastPiece = Stopwatch.GetTimestamp();
                yield return piece;
                silence.Add(piece);
                free.Add(piece.Array!, CancellationToken.None);
            }
            else if (!filled.IsCompleted)
            {
                yield return ReadOnlyMemory<double>.Empty;
                silence.Add([]);
            }
        }

        // After a stop the reader may still be waiting for the pipe. Otherwise this throws the fault that it met.
        if (!stop.IsCancellationRequested)
            reader.GetAwaiter().GetResult();
    }

    private void Read(
        CheckedCapture capture,
        BlockingCollection<double[]> free,
        BlockingCollection<ArraySegment<double>> filled,
        CancellationToken stop
    )
    {
        try
        {
            while (free.Take(stop) is double[] values && capture.Read(values) is > 0 and int count)
            {
                clock.Add(count / 2);
                filled.Add(new ArraySegment<double>(values, 0, count), CancellationToken.None);
            }
        }
        finally
        {
            filled.CompleteAdding();
        }
    }
}
