namespace SvcEmbedded.Harness.Footprint;

/// <summary>
/// Bounds a function's worst-case execution time by the longest path through its machine code. Every branch is assumed
/// to go its slower way every time, whether or not any input could cause that. Only the loops' iteration counts come
/// from the traced calls.
/// </summary>
internal sealed class WorstCase
{
    private readonly Routine routine;

    // The control-flow graph: for each basic block, the cost from its start to each successor.
    private readonly Dictionary<int, Dictionary<int, long>> steps = [];

    private WorstCase(Listing listing, Routine routine, Func<Edge, int> weight)
    {
        this.routine = routine;
        foreach (int block in routine.Blocks)
        {
            long straight = 0;
            int last = block;
            for (; listing[last].Flow == Flow.Next && !routine.Blocks.Contains(last + 1); last++)
                straight += weight(listing.Edges(last)[0]);
            if (listing[last].Flow == Flow.Call)
                straight += Longest(listing, routine.Callee(last), weight);

            steps[block] = [];
            foreach (Edge edge in listing.Edges(last))
                Offer(steps[block], edge.To, straight + weight(edge));
        }
    }

    public static Duration Of(Listing listing, Routine routine) =>
        new(Longest(listing, routine, _ => 1), Longest(listing, routine, edge => edge.Cycles));

    private static long Longest(Listing listing, Routine routine, Func<Edge, int> weight)
    {
        var region = new Region(new WorstCase(listing, routine, weight), routine.Blocks);
        return region.From(routine.Start).GetValueOrDefault(Listing.Exit);
    }

    private static void Offer(Dictionary<int, long> longest, int to, long length) =>
        longest[to] = Math.Max(length, longest.GetValueOrDefault(to));

    /// <summary>The basic blocks reachable in one or more steps without leaving the given set.</summary>
    private HashSet<int> Reachable(int start, HashSet<int> within)
    {
        HashSet<int> found = [];
        Stack<int> open = new([start]);
        while (open.TryPop(out int block))
        {
            foreach (int next in steps[block].Keys.Where(next => within.Contains(next) && found.Add(next)))
                open.Push(next);
        }

        return found;
    }

    /// <summary>
    /// Picks the basic block that counts a loop's iterations, and gives its maximum count per visit to the loop. The
    /// best choice ran equally often on every visit, and is the loop's entry or can exit it, as a loop test does.
    /// Another block would give a safe bound only if the traces had taken each branch its slower way.
    /// </summary>
    private (int Block, int Rounds) Counter(HashSet<int> loop, int entry)
    {
        List<Dictionary<int, int>> stays = [.. routine.Paths.SelectMany(path => Stays(path, loop))];
        int Most(int block) => stays.Select(stay => stay.GetValueOrDefault(block)).DefaultIfEmpty().Max();
        bool IsFixed(int block) =>
            Most(block) is > 0 and int most && stays.All(stay => stay.GetValueOrDefault(block) == most);
        bool IsGate(int block) => block == entry || steps[block].Keys.Any(next => !loop.Contains(next));

        int counter = loop.Where(IsFixed)
            .OrderByDescending(IsGate)
            .ThenBy(Most)
            .ThenBy(block => block != entry)
            .ThenBy(block => block)
            .FirstOrDefault(entry);
        return (counter, Math.Max(1, Most(counter)));
    }

    /// <summary>For each visit of a path to a loop, the number of times that each basic block ran.</summary>
    private static IEnumerable<Dictionary<int, int>> Stays(List<int> path, HashSet<int> loop)
    {
        Dictionary<int, int> stay = [];
        foreach (int block in path.Append(Listing.Exit))
        {
            if (loop.Contains(block))
            {
                stay[block] = stay.GetValueOrDefault(block) + 1;
            }
            else if (stay.Count > 0)
            {
                yield return stay;
                stay = [];
            }
        }
    }

    /// <summary>
    /// A subgraph of basic blocks. Removing a loop's counting block leaves a region whose only cycles are inner loops.
    /// </summary>
    private sealed class Region(WorstCase graph, HashSet<int> blocks)
    {
        private readonly Dictionary<int, Dictionary<int, long>> known = [];
        private readonly Dictionary<int, HashSet<int>> reachable = [];

        /// <summary>The longest path from a basic block to each exit of the region.</summary>
        public Dictionary<int, long> From(int block)
        {
            if (!blocks.Contains(block))
                return new() { [block] = 0 };
            if (!known.TryGetValue(block, out Dictionary<int, long>? ways))
            {
                bool isInLoop = Reachable(block).Contains(block);
                ways = known[block] = Onward(isInLoop ? ThroughLoop(block) : graph.steps[block]);
            }

            return ways;
        }

        private Dictionary<int, long> Onward(Dictionary<int, long> firstSteps)
        {
            Dictionary<int, long> ways = [];
            foreach ((int next, long first) in firstSteps)
            {
                foreach ((int end, long rest) in From(next))
                    Offer(ways, end, first + rest);
            }

            return ways;
        }

        private Dictionary<int, long> ThroughLoop(int entry)
        {
            HashSet<int> loop = [.. Reachable(entry).Where(block => Reachable(block).Contains(entry))];
            (int counter, int rounds) = graph.Counter(loop, entry);
            var inner = new Region(graph, [.. loop.Where(block => block != counter)]);
            Dictionary<int, long> ways = new(inner.From(entry));
            Dictionary<int, long> fromCounter = inner.Onward(graph.steps[counter]);
            ways.Remove(counter, out long toCounter);
            fromCounter.Remove(counter, out long round);
            foreach ((int end, long last) in fromCounter)
                Offer(ways, end, toCounter + ((rounds - 1) * round) + last);
            return ways;
        }

        private HashSet<int> Reachable(int block)
        {
            if (!reachable.TryGetValue(block, out HashSet<int>? found))
                found = reachable[block] = graph.Reachable(block, blocks);
            return found;
        }
    }
}
