namespace SvcEmbedded.Harness.Footprint;

/// <summary>
/// A node of the call tree: a function reached by one chain of call sites, with the path that each traced call took.
/// </summary>
internal sealed class Routine
{
    private readonly Listing listing;
    private readonly Dictionary<int, Routine> callees = [];

    public Routine(Listing listing, int start)
    {
        this.listing = listing;
        Start = start;
        IEnumerable<int> afterForks = listing
            .Body(start)
            .Where(place => listing[place].Flow != Flow.Next)
            .SelectMany(listing.Edges)
            .Select(edge => edge.To);
        Blocks = [start, .. afterForks.Where(place => place != Listing.Exit)];
    }

    public int Start { get; }

    /// <summary>The index of the first instruction of each basic block.</summary>
    public HashSet<int> Blocks { get; }

    /// <summary>For each traced call, the basic blocks that ran, in order.</summary>
    public List<List<int>> Paths { get; } = [];

    public Routine Callee(int call)
    {
        if (!callees.TryGetValue(call, out Routine? callee))
            callee = callees[call] = new Routine(listing, listing.Target(call));
        return callee;
    }
}
