using System.Runtime.ExceptionServices;
using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>The context of a design search: its name, random seed, progress sink and cancellation token.</summary>
internal sealed record SearchContext(string Name, ulong Seed, IProgress<string>? Progress, CancellationToken Cancel)
{
    /// <summary>
    /// Runs independent tries on all cores, and returns the minimum by <paramref name="compare"/>. Each try has its own
    /// random stream and the lowest index wins a tie, so the result does not depend on thread scheduling. A try that
    /// finds nothing returns null.
    /// </summary>
    public T? BestOf<T>(int tries, Func<int, SeededRandom, T?> attempt, Comparison<T> compare, Func<T, string> describe)
        where T : class
    {
        (T? Result, int Index) best = (null, 0);
        int done = 0;
        var gate = new Lock();

        bool BeatsBest(T result, int index)
        {
            if (best.Result is null)
                return true;
            int order = compare(result, best.Result);
            return order < 0 || (order == 0 && index < best.Index);
        }

        void RunTry(int index)
        {
            T? result = attempt(index, new SeededRandom(Seed, (ulong)index));
            lock (gate)
            {
                if (result is not null && BeatsBest(result, index))
                    best = (result, index);
                done++;
                string leader = best.Result is null ? "" : $", best {describe(best.Result)}";
                Report($"{done} of {tries} tries{leader}");
            }
        }

        var options = new ParallelOptions
        {
            CancellationToken = Cancel,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        try
        {
            Parallel.For(0, tries, options, RunTry);
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }

        return best.Result;
    }

    /// <summary>A copy of the context with an unrelated seed, for a later stage of the same method.</summary>
    public SearchContext ForStage(int stage) => this with { Seed = SeededRandom.Mix(Seed) + (ulong)stage };

    public void Report(string text) => Progress?.Report($"{Name}: {text}");
}
