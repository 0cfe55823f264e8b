using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Edges;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.TestVectors.Sets;

/// <summary>
/// The decoders' directed vectors (corner cases and decision boundaries), which do not depend on the seed. They are
/// slow to make and the service needs them in every round, so they are cached for the lifetime of their codebook.
/// </summary>
internal sealed class AimedVectors
{
    // With the default count of random blocks, these two set the maximum number of vectors per decoder.
    private const int BudgetForEachColumn = 4;
    private const int BudgetBeyondColumns = 1500;

    private static readonly ConditionalWeakTable<Codebook, AimedVectors> Known = [];

    private readonly Codebook book;
    private readonly ConcurrentDictionary<(DecoderType, Sight), IReadOnlyList<Stimulus>> edges = [];

    private AimedVectors(Codebook book)
    {
        this.book = book;
        Corners = [.. CornerCases.For(book)];
    }

    public IReadOnlyList<Stimulus> Corners { get; }

    public static AimedVectors Of(Codebook book) => Known.GetValue(book, key => new AimedVectors(key));

    public IReadOnlyList<Stimulus> Edges(DecoderType kind, Sight sight, CancellationToken cancel) =>
        edges.GetOrAdd((kind, sight), _ => MakeEdges(kind, sight, cancel));

    private IReadOnlyList<Stimulus> MakeEdges(DecoderType kind, Sight sight, CancellationToken cancel)
    {
        Stimulus[] given = [.. Corners.Where(corner => corner.Operation == OperationSpec.Running(kind))];
        int budget = (BudgetForEachColumn * book.Mapping.Columns) + BudgetBeyondColumns;
        int left = budget - given.Length - (int)VectorSet.DefaultCount;
        return EdgeMaker.Make(book, kind, sight, given, left, cancel);
    }
}
