using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Design.Catalogue;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design;

/// <summary>Turns a request into a codebook that records how it was made.</summary>
internal static class Designer
{
    public const int DefaultEffort = 10;
    public const int BriskEffort = 2;

    private const int RedrawsForDistinctCodewords = 20;

    /// <exception cref="InputException">The shape cannot carry the bits, or the method refuses a setting.</exception>
    public static Codebook Design(
        DesignRequest request,
        IProgress<string>? progress = null,
        CancellationToken cancel = default
    )
    {
        CheckSettings(request);
        Shape shape = Shape.Of(request);
        var search = new Search(request.Method.Name(), request.Seed, progress, cancel);
        Channel channel = request.Channel ?? Channel.Awgn;
        int effort = request.Effort ?? DefaultEffort;
        Draft draft = request.Method switch
        {
            Method.Best => FromCatalogue(request, shape) ?? BriskSearch(request, shape, channel, search),
            Method.ErrorRate => ErrorRate(shape, channel, effort, search),
            Method.Coherence => Draft.By(search, CoherenceSearch.Run(shape, effort, search)).With("effort", effort),
            Method.Ophm => OptimisedHadamard(request, shape, search),
            Method.Oca => ColumnAugmentation(request, shape, effort, search),
            Method.Bernoulli => Baseline(request, shape, search, random => Baselines.Bernoulli(shape, random)),
            Method.Pm => Baseline(request, shape, search, random => Baselines.PartialM(shape, random)),
            Method.Cbm => Baseline(request, shape, search, random => Baselines.Chaotic(shape, random)),
            Method.Phm => PartialHadamard(request, shape, search),
            Method.Bgm => Baseline(request, shape, search, random => GolayMatrix.Build(shape, random, cancel)),
        };
        return draft.ToCodebook(shape, request.Profile);
    }

    private static void CheckSettings(DesignRequest request)
    {
        void OnlyFor(string option, object? value, params Method[] methods)
        {
            if (value is null || methods.Contains(request.Method))
                return;
            string names = string.Join(", ", methods.Select(method => method.Name()));
            throw new InputException($"{option} does not apply to --method {request.Method.Name()}, only to {names}");
        }

        Method[] baselines = [Method.Bernoulli, Method.Pm, Method.Cbm, Method.Phm, Method.Bgm];
        OnlyFor("--restarts", request.Restarts, [Method.Ophm, Method.Oca, .. baselines]);
        OnlyFor("--effort", request.Effort, Method.Best, Method.ErrorRate, Method.Coherence, Method.Oca);
        OnlyFor("--channel", request.Channel, Method.Best, Method.ErrorRate);
        OnlyFor("--hadamard-order", request.HadamardOrder, Method.Ophm, Method.Phm);
    }

    /// <summary>
    /// The catalogue's design, or null if the catalogue lacks the shape, the channel is not AWGN, or the request gives
    /// an effort, which asks for a search.
    /// </summary>
    private static Draft? FromCatalogue(DesignRequest request, Shape shape)
    {
        bool catalogueApplies = request is { Channel: null or Channel.Awgn, Effort: null };
        if (!catalogueApplies || BuiltInCatalogue.Find(shape) is not CatalogueEntry entry)
            return null;
        Draft draft = ErrorRateDraft(entry.ToColumns(), shape, Channel.Awgn, entry.Effort, entry.Seed);
        return draft.With("source", "catalogue");
    }

    private static Draft BriskSearch(DesignRequest request, Shape shape, Channel channel, Search search) =>
        ErrorRate(shape, channel, request.Effort ?? BriskEffort, search with { Name = Method.ErrorRate.Name() });

    private static Draft ErrorRate(Shape shape, Channel channel, int effort, Search search)
    {
        Column[] used = MappingDesign.For(shape.Mapping.Kind).SearchColumns(shape, channel, effort, search);
        return ErrorRateDraft(used, shape, channel, effort, search.Seed);
    }

    /// <summary>Columns that no message uses do not affect the error rate, so they are drawn at random.</summary>
    private static Draft ErrorRateDraft(Column[] used, Shape shape, Channel channel, int effort, ulong seed) =>
        new Draft(StartingMatrices.Filled(used, shape.Chips, shape.Columns, new SeededRandom(seed, ulong.MaxValue)))
            .With("method", Method.ErrorRate.Name())
            .With("seed", seed)
            .With("channel", channel.Name())
            .With("effort", effort);

    private static Draft ColumnAugmentation(DesignRequest request, Shape shape, int effort, Search search)
    {
        Oca.CheckShape(shape);
        Draft Attempt(int restart, SeededRandom random) => Oca.Run(shape, effort, restart, random, search);
        return LeastCoherent(shape, search, request.Restarts ?? Oca.DefaultRestarts(shape), Attempt);
    }

    private static Draft OptimisedHadamard(DesignRequest request, Shape shape, Search search)
    {
        int order = HadamardOrder(request, shape);
        var ophm = new Ophm(shape, order);
        int restarts = request.Restarts ?? ophm.DefaultRestarts;
        Draft best = LeastCoherent(shape, search, restarts, (_, random) => new Draft(ophm.Run(random, search.Cancel)));
        return best.With("hadamardOrder", order);
    }

    private static Draft PartialHadamard(DesignRequest request, Shape shape, Search search)
    {
        int order = HadamardOrder(request, shape);
        return Baseline(request, shape, search, random => Baselines.PartialHadamard(shape, order, random))
            .With("hadamardOrder", order);
    }

    private static int HadamardOrder(DesignRequest request, Shape shape)
    {
        int least = Math.Max(shape.Chips, shape.Columns);
        int order = Hadamard.LeastOrder(Math.Max(least, request.HadamardOrder ?? 0));
        if (request.HadamardOrder is not int asked || asked == order)
            return order;
        if (asked < least)
        {
            throw new InputException(
                $"a Hadamard matrix of order {asked} is smaller than {shape.Chips}x{shape.Columns}: "
                    + $"the least order is {order}"
            );
        }

        throw new InputException(
            $"no construction here gives a Hadamard matrix of order {asked}: the next order is {order}"
        );
    }

    /// <summary>
    /// Runs a baseline method. The default is a single draw, as the baselines' authors use them. A draw in which two
    /// messages share a codeword is redrawn.
    /// </summary>
    private static Draft Baseline(DesignRequest request, Shape shape, Search search, Func<SeededRandom, Column[]> draw)
    {
        Draft Attempt(int restart, SeededRandom random)
        {
            Column[] columns = draw(random);
            for (int redraw = 0; redraw < RedrawsForDistinctCodewords && !shape.IsCarriedBy(columns); redraw++)
                columns = draw(random);
            return new Draft(columns);
        }

        return LeastCoherent(shape, search, request.Restarts ?? 1, Attempt);
    }

    /// <summary>Runs the restarts, and keeps the least coherent matrix whose codewords are all distinct.</summary>
    private static Draft LeastCoherent(Shape shape, Search search, int restarts, Func<int, SeededRandom, Draft> attempt)
    {
        Scored? Score(Draft draft) =>
            shape.IsCarriedBy(draft.Columns) ? new Scored(draft, new GramHistogram(shape.Chips, draft.Columns)) : null;

        Scored? best = search.BestOf(
            restarts,
            (restart, random) => Score(attempt(restart, random)),
            (x, y) => GramHistogram.ByCoherence.Compare(x.Gram, y.Gram),
            scored => $"largest |inner product| {scored.Gram.MaxAbsInnerProduct}"
        );
        if (best is null)
        {
            throw new InputException(
                $"every {shape.Chips}x{shape.Columns} matrix that {search.Name} made repeats a column, "
                    + "so two messages would share a codeword. Use more chips, or --method best"
            );
        }

        return Draft.By(search, best.Draft.Columns).With("restarts", restarts).With(best.Draft.Origin);
    }

    private sealed record Scored(Draft Draft, GramHistogram Gram);
}
