namespace SvcEmbedded.Harness.Footprint;

/// <summary>
/// A node of the call tree: a function reached by one chain of call sites, with the path that each traced call took.
/// </summary>
internal sealed class CallTreeNode
{
    private readonly Listing listing;
    private readonly Dictionary<int, CallTreeNode> callees = [];

    public CallTreeNode(Listing listing, int start)
    {
        this.listing = listing;
        Start = start;
        IEnumerable<int> branchTargets = listing
            .Body(start)
            .Where(index => listing[index].Flow != Flow.Next)
            .SelectMany(listing.Edges)
            .Select(edge => edge.To);
        BasicBlocks = [start, .. branchTargets.Where(index => index != Listing.Exit)];
    }

    public int Start { get; }

    /// <summary>The index of the first instruction of each basic block.</summary>
    public HashSet<int> BasicBlocks { get; }

    /// <summary>For each traced call, the basic blocks that ran, in order.</summary>
    public List<List<int>> Paths { get; } = [];

    public CallTreeNode Callee(int call)
    {
        if (!callees.TryGetValue(call, out CallTreeNode? callee))
            callee = callees[call] = new CallTreeNode(listing, listing.Target(call));
        return callee;
    }
}
