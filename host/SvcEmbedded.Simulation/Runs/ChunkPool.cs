using System.Runtime.ExceptionServices;

namespace SvcEmbedded.Simulation.Runs;

/// <summary>
/// Runs numbered chunks on several threads, and delivers their results strictly in order. The delivered results are
/// therefore always a prefix of the run, for any number of threads and whenever the run stops.
/// </summary>
/// <param name="first">The index of the first chunk.</param>
/// <param name="end">One past the index of the last chunk.</param>
/// <param name="accept">Takes the next result, and returns whether more results are wanted.</param>
internal sealed class ChunkPool<T>(long first, long end, Func<T, bool> accept)
{
    // The maximum number of chunks by which the threads may run ahead of a stalled thread.
    private const int MaxChunksAhead = 1024;
    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(0.2);

    private readonly object gate = new();
    private readonly (T Result, bool Ready)[] waiting = new (T, bool)[MaxChunksAhead];
    private long next = first;
    private long accepted = first;
    private bool stopped;
    private ExceptionDispatchInfo? failure;

    /// <param name="threads">The maximum number of threads.</param>
    /// <param name="makeWorker">Called once on each thread. Returns the function that runs a chunk.</param>
    /// <param name="tick">Called periodically on the caller's thread, never during <c>accept</c>.</param>
    public void Run(int threads, Func<Func<long, T>> makeWorker, Action tick)
    {
        var workers = new Thread[Math.Clamp(end - next, 0, threads)];
        for (int k = 0; k < workers.Length; k++)
            workers[k] = new Thread(() => Work(makeWorker)) { IsBackground = true };
        Array.ForEach(workers, worker => worker.Start());
        try
        {
            foreach (Thread worker in workers)
            {
                while (!worker.Join(TickInterval))
                {
                    lock (gate)
                        tick();
                }
            }
        }
        finally
        {
            Stop(null);
            Array.ForEach(workers, worker => worker.Join());
        }

        failure?.Throw();
    }

    private void Work(Func<Func<long, T>> makeWorker)
    {
        try
        {
            // Workers are created one at a time, so that the threads' buffers do not interleave in memory, where the
            // cores would contend for them.
            Func<long, T> run;
            lock (gate)
                run = makeWorker();
            while (Take() is long chunk)
                Deliver(chunk, run(chunk));
        }
        catch (Exception error)
        {
            Stop(error);
        }
    }

    private long? Take()
    {
        lock (gate)
        {
            while (!stopped && next - accepted == MaxChunksAhead)
                Monitor.Wait(gate);
            if (stopped || next == end)
                return null;
            return next++;
        }
    }

    private void Deliver(long chunk, T result)
    {
        lock (gate)
        {
            bool wasFull = next - accepted == MaxChunksAhead;
            waiting[chunk % MaxChunksAhead] = (result, true);
            for (; !stopped && waiting[accepted % MaxChunksAhead].Ready; accepted++)
            {
                stopped = !accept(waiting[accepted % MaxChunksAhead].Result);
                waiting[accepted % MaxChunksAhead] = default;
            }

            if (wasFull)
                Monitor.PulseAll(gate);
        }
    }

    private void Stop(Exception? error)
    {
        lock (gate)
        {
            stopped = true;
            if (error is not null)
                failure ??= ExceptionDispatchInfo.Capture(error);
            Monitor.PulseAll(gate);
        }
    }
}
