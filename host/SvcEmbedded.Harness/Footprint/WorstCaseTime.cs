namespace SvcEmbedded.Harness.Footprint;

/// <summary>
/// Bounds a function's worst-case execution time by the longest path through its machine code. Every branch is assumed
/// to go its slower way every time, whether or not any input could cause that. Only the loops' iteration counts come
/// from the traced calls.
/// </summary>
internal sealed class WorstCaseTime
{
    private readonly CallTreeNode node;

    // The control-flow graph: for each basic block, the cost from its start to each successor.
    private readonly Dictionary<int, Dictionary<int, long>> successors = [];

    private WorstCaseTime(Listing listing, CallTreeNode node, Func<FlowEdge, int> weight)
    {
        this.node = node;
        foreach (int block in node.BasicBlocks)
        {
            long straight = 0;
            int last = block;
            for (; listing[last].Flow == Flow.Next && !node.BasicBlocks.Contains(last + 1); last++)
                straight += weight(listing.Edges(last)[0]);
            if (listing[last].Flow == Flow.Call)
                straight += Longest(listing, node.Callee(last), weight);

            successors[block] = [];
            foreach (FlowEdge edge in listing.Edges(last))
                KeepMax(successors[block], edge.To, straight + weight(edge));
        }
    }

    public static ExecutionTime Of(Listing listing, CallTreeNode node) =>
        new(Longest(listing, node, _ => 1), Longest(listing, node, edge => edge.Cycles));

    private static long Longest(Listing listing, CallTreeNode node, Func<FlowEdge, int> weight)
    {
        var region = new Region(new WorstCaseTime(listing, node, weight), node.BasicBlocks);
        return region.LongestFrom(node.Start).GetValueOrDefault(Listing.Exit);
    }

    private static void KeepMax(Dictionary<int, long> longest, int to, long length) =>
        longest[to] = Math.Max(length, longest.GetValueOrDefault(to));

    /// <summary>The basic blocks reachable in one or more steps without leaving the given set.</summary>
    private HashSet<int> Reachable(int start, HashSet<int> within)
    {
        HashSet<int> found = [];
        Stack<int> pending = new([start]);
        while (pending.TryPop(out int block))
        {
            foreach (int next in successors[block].Keys.Where(next => within.Contains(next) && found.Add(next)))
                pending.Push(next);
        }

        return found;
    }

    /// <summary>
    /// Picks the basic block that counts a loop's iterations, and gives its maximum count per visit to the loop. The
    /// best choice ran equally often on every visit, and is the loop's entry or can exit it, as a loop test does.
    /// Another block would give a safe bound only if the traces had taken each branch its slower way.
    /// </summary>
    private (int Block, int Rounds) FindLoopCounter(HashSet<int> loop, int entry)
    {
        List<Dictionary<int, int>> visits = [.. node.Paths.SelectMany(path => LoopVisits(path, loop))];
        int MaxCount(int block) => visits.Select(visit => visit.GetValueOrDefault(block)).DefaultIfEmpty().Max();
        bool IsFixed(int block) =>
            MaxCount(block) is > 0 and int maxCount && visits.All(visit => visit.GetValueOrDefault(block) == maxCount);
        bool IsEntryOrExit(int block) => block == entry || successors[block].Keys.Any(next => !loop.Contains(next));

        int counter = loop.Where(IsFixed)
            .OrderByDescending(IsEntryOrExit)
            .ThenBy(MaxCount)
            .ThenBy(block => block != entry)
            .ThenBy(block => block)
            .FirstOrDefault(entry);
        return (counter, Math.Max(1, MaxCount(counter)));
    }

    /// <summary>For each visit of a path to a loop, the number of times that each basic block ran.</summary>
    private static IEnumerable<Dictionary<int, int>> LoopVisits(List<int> path, HashSet<int> loop)
    {
        Dictionary<int, int> visit = [];
        foreach (int block in path.Append(Listing.Exit))
        {
            if (loop.Contains(block))
            {
                visit[block] = visit.GetValueOrDefault(block) + 1;
            }
            else if (visit.Count > 0)
            {
                yield return visit;
                visit = [];
            }
        }
    }

    /// <summary>
    /// A subgraph of basic blocks. Removing a loop's counting block leaves a region whose only cycles are inner loops.
    /// </summary>
    private sealed class Region(WorstCaseTime graph, HashSet<int> blocks)
    {
        private readonly Dictionary<int, Dictionary<int, long>> cache = [];
        private readonly Dictionary<int, HashSet<int>> reachable = [];

        /// <summary>The longest path from a basic block to each exit of the region.</summary>
        public Dictionary<int, long> LongestFrom(int block)
        {
            if (!blocks.Contains(block))
                return new() { [block] = 0 };
            if (!cache.TryGetValue(block, out Dictionary<int, long>? exitCosts))
            {
                bool isInLoop = Reachable(block).Contains(block);
                exitCosts = cache[block] = ExtendToExits(isInLoop ? ThroughLoop(block) : graph.successors[block]);
            }

            return exitCosts;
        }

        private Dictionary<int, long> ExtendToExits(Dictionary<int, long> firstSteps)
        {
            Dictionary<int, long> exitCosts = [];
            foreach ((int next, long first) in firstSteps)
            {
                foreach ((int end, long rest) in LongestFrom(next))
                    KeepMax(exitCosts, end, first + rest);
            }

            return exitCosts;
        }

        private Dictionary<int, long> ThroughLoop(int entry)
        {
            HashSet<int> loop = [.. Reachable(entry).Where(block => Reachable(block).Contains(entry))];
            (int counter, int iterations) = graph.FindLoopCounter(loop, entry);
            var inner = new Region(graph, [.. loop.Where(block => block != counter)]);
            Dictionary<int, long> exitCosts = new(inner.LongestFrom(entry));
            Dictionary<int, long> fromCounter = inner.ExtendToExits(graph.successors[counter]);
            exitCosts.Remove(counter, out long toCounter);
            fromCounter.Remove(counter, out long iterationCost);
            foreach ((int end, long last) in fromCounter)
                KeepMax(exitCosts, end, toCounter + ((iterations - 1) * iterationCost) + last);
            return exitCosts;
        }

        private HashSet<int> Reachable(int block)
        {
            if (!reachable.TryGetValue(block, out HashSet<int>? found))
                found = reachable[block] = graph.Reachable(block, blocks);
            return found;
        }
    }
}
