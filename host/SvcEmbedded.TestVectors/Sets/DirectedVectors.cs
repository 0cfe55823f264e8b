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
internal sealed class DirectedVectors
{
    // With the default count of random blocks, these two set the maximum number of vectors per decoder.
    private const int BudgetPerColumn = 4;
    private const int BaseBudget = 1500;

    private static readonly ConditionalWeakTable<Codebook, DirectedVectors> Cache = [];

    private readonly Codebook book;
    private readonly ConcurrentDictionary<(DecoderType, VisibleStages), IReadOnlyList<Stimulus>> boundaryVectors = [];
    private readonly ConcurrentDictionary<(DecoderType, VisibleStages, bool), int[]> missedMessages = [];

    private DirectedVectors(Codebook book)
    {
        this.book = book;
        Corners = [.. CornerCases.For(book)];
    }

    public IReadOnlyList<Stimulus> Corners { get; }

    public static DirectedVectors Of(Codebook book) => Cache.GetValue(book, key => new DirectedVectors(key));

    public IReadOnlyList<Stimulus> BoundaryVectors(DecoderType kind, VisibleStages visible, CancellationToken cancel) =>
        boundaryVectors.GetOrAdd((kind, visible), _ => MakeBoundaryVectors(kind, visible, cancel));

    /// <summary>The messages that need blocks of their own, as no corner case or boundary vector gives them.</summary>
    public int[] MissedMessages(DecoderType kind, VisibleStages visible, bool everyMessage, CancellationToken cancel) =>
        missedMessages.GetOrAdd((kind, visible, everyMessage), _ =>
            MessageVectors.Missed(
                book,
                kind,
                [.. CornersOf(kind), .. BoundaryVectors(kind, visible, cancel)],
                everyMessage
            )
        );

    private Stimulus[] CornersOf(DecoderType kind) =>
        [.. Corners.Where(corner => corner.Operation == OperationSpec.OperationFor(kind))];

    private IReadOnlyList<Stimulus> MakeBoundaryVectors(
        DecoderType kind,
        VisibleStages visible,
        CancellationToken cancel
    )
    {
        Stimulus[] given = CornersOf(kind);
        int budget = (BudgetPerColumn * book.Mapping.Columns) + BaseBudget;
        Stimulus[] erasures = [.. ConfidenceEdges.For(book, kind, cancel)];
        int left = budget - given.Length - erasures.Length - (int)VectorSet.DefaultCount;
        return [.. BoundaryVectorGenerator.Make(book, kind, visible, given, left, cancel), .. erasures];
    }
}
