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
    public const int QuickEffort = 2;

    private const int MaxRedraws = 20;

    /// <exception cref="InputException">The shape cannot carry the bits, or the method refuses a setting.</exception>
    public static Codebook Design(
        DesignRequest request,
        IProgress<string>? progress = null,
        CancellationToken cancel = default
    )
    {
        CheckSettings(request);
        MatrixShape shape = MatrixShape.Of(request);
        var context = new SearchContext(request.Method.Name(), request.Seed, progress, cancel);
        Channel channel = request.Channel ?? Channel.Awgn;
        int effort = request.Effort ?? DefaultEffort;
        DraftCodebook draft = request.Method switch
        {
            Method.Best => FromCatalogue(request, shape) ?? QuickSearch(request, shape, channel, context),
            Method.ErrorRate => ErrorRate(shape, channel, effort, context),
            Method.Coherence => DraftCodebook
                .FromSearch(context, CoherenceSearch.Run(shape, effort, context))
                .WithOrigin("effort", effort),
            Method.Ophm => OptimisedHadamard(request, shape, context),
            Method.Oca => ColumnAugmentation(request, shape, effort, context),
            Method.Bernoulli => Baseline(request, shape, context, random => Baselines.Bernoulli(shape, random)),
            Method.Pm => Baseline(request, shape, context, random => Baselines.PartialMSequence(shape, random)),
            Method.Cbm => Baseline(request, shape, context, random => Baselines.Chaotic(shape, random)),
            Method.Phm => PartialHadamard(request, shape, context),
            Method.Bgm => Baseline(request, shape, context, random => GolayMatrix.Build(shape, random, cancel)),
        };
        return draft.ToCodebook(shape, request.Profile);
    }

    private static void CheckSettings(DesignRequest request)
    {
        void RequireMethod(string option, object? value, params Method[] methods)
        {
            if (value is null || methods.Contains(request.Method))
                return;
            string names = string.Join(", ", methods.Select(method => method.Name()));
            throw new InputException($"{option} does not apply to --method {request.Method.Name()}, only to {names}");
        }

        Method[] baselines = [Method.Bernoulli, Method.Pm, Method.Cbm, Method.Phm, Method.Bgm];
        RequireMethod("--restarts", request.Restarts, [Method.Ophm, Method.Oca, .. baselines]);
        RequireMethod("--effort", request.Effort, Method.Best, Method.ErrorRate, Method.Coherence, Method.Oca);
        RequireMethod("--channel", request.Channel, Method.Best, Method.ErrorRate);
        RequireMethod("--hadamard-order", request.HadamardOrder, Method.Ophm, Method.Phm);
    }

    /// <summary>
    /// The catalogue's design, or null if the catalogue lacks the shape, the channel is not AWGN, or the request gives
    /// an effort, which asks for a search.
    /// </summary>
    private static DraftCodebook? FromCatalogue(DesignRequest request, MatrixShape shape)
    {
        bool catalogueApplies = request is { Channel: null or Channel.Awgn, Effort: null };
        if (!catalogueApplies || BuiltInCatalogue.Find(shape) is not CatalogueEntry entry)
            return null;
        DraftCodebook draft = ErrorRateDraft(entry.ToColumns(), shape, Channel.Awgn, entry.Effort, entry.Seed);
        return draft.WithOrigin("source", "catalogue");
    }

    private static DraftCodebook QuickSearch(
        DesignRequest request,
        MatrixShape shape,
        Channel channel,
        SearchContext context
    ) => ErrorRate(shape, channel, request.Effort ?? QuickEffort, context with { Name = Method.ErrorRate.Name() });

    private static DraftCodebook ErrorRate(MatrixShape shape, Channel channel, int effort, SearchContext context)
    {
        Column[] used = MappingDesign.For(shape.Mapping.Kind).SearchColumns(shape, channel, effort, context);
        return ErrorRateDraft(used, shape, channel, effort, context.Seed);
    }

    /// <summary>Columns that no message uses do not affect the error rate, so they are drawn at random.</summary>
    private static DraftCodebook ErrorRateDraft(
        Column[] used,
        MatrixShape shape,
        Channel channel,
        int effort,
        ulong seed
    ) =>
        new DraftCodebook(
            StartingMatrices.FitToCount(used, shape.Chips, shape.Columns, new SeededRandom(seed, ulong.MaxValue))
        )
            .WithOrigin("method", Method.ErrorRate.Name())
            .WithOrigin("seed", seed)
            .WithOrigin("channel", channel.Name())
            .WithOrigin("effort", effort);

    private static DraftCodebook ColumnAugmentation(
        DesignRequest request,
        MatrixShape shape,
        int effort,
        SearchContext context
    )
    {
        Oca.CheckShape(shape);
        DraftCodebook Attempt(int restart, SeededRandom random) => Oca.Run(shape, effort, restart, random, context);
        return KeepLeastCoherent(shape, context, request.Restarts ?? Oca.DefaultRestarts(shape), Attempt);
    }

    private static DraftCodebook OptimisedHadamard(DesignRequest request, MatrixShape shape, SearchContext context)
    {
        int order = HadamardOrder(request, shape);
        var ophm = new Ophm(shape, order);
        int restarts = request.Restarts ?? ophm.DefaultRestarts;
        DraftCodebook best = KeepLeastCoherent(shape, context, restarts, (_, random) =>
            new DraftCodebook(ophm.Run(random, context.Cancel))
        );
        return best.WithOrigin("hadamardOrder", order);
    }

    private static DraftCodebook PartialHadamard(DesignRequest request, MatrixShape shape, SearchContext context)
    {
        int order = HadamardOrder(request, shape);
        return Baseline(request, shape, context, random => Baselines.PartialHadamard(shape, order, random))
            .WithOrigin("hadamardOrder", order);
    }

    private static int HadamardOrder(DesignRequest request, MatrixShape shape)
    {
        int minOrder = Math.Max(shape.Chips, shape.Columns);
        int order = Hadamard.SmallestOrder(Math.Max(minOrder, request.HadamardOrder ?? 0));
        if (request.HadamardOrder is not int asked || asked == order)
            return order;
        if (asked < minOrder)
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
    private static DraftCodebook Baseline(
        DesignRequest request,
        MatrixShape shape,
        SearchContext context,
        Func<SeededRandom, Column[]> draw
    )
    {
        DraftCodebook Attempt(int restart, SeededRandom random)
        {
            Column[] columns = draw(random);
            for (int redraw = 0; redraw < MaxRedraws && !shape.HasDistinctCodewords(columns); redraw++)
                columns = draw(random);
            return new DraftCodebook(columns);
        }

        return KeepLeastCoherent(shape, context, request.Restarts ?? 1, Attempt);
    }

    /// <summary>Runs the restarts, and keeps the least coherent matrix whose codewords are all distinct.</summary>
    private static DraftCodebook KeepLeastCoherent(
        MatrixShape shape,
        SearchContext context,
        int restarts,
        Func<int, SeededRandom, DraftCodebook> attempt
    )
    {
        Scored? Score(DraftCodebook draft) =>
            shape.HasDistinctCodewords(draft.Columns)
                ? new Scored(draft, new GramHistogram(shape.Chips, draft.Columns))
                : null;

        Scored? best = context.BestOf(
            restarts,
            (restart, random) => Score(attempt(restart, random)),
            (x, y) => GramHistogram.ByCoherence.Compare(x.Gram, y.Gram),
            scored => $"largest |inner product| {scored.Gram.MaxAbsInnerProduct}"
        );
        if (best is null)
        {
            throw new InputException(
                $"every {shape.Chips}x{shape.Columns} matrix that {context.Name} made repeats a column, "
                    + "so two messages would share a codeword. Use more chips, or --method best"
            );
        }

        return DraftCodebook
            .FromSearch(context, best.Draft.Columns)
            .WithOrigin("restarts", restarts)
            .WithOrigin(best.Draft.Origin);
    }

    private sealed record Scored(DraftCodebook Draft, GramHistogram Gram);
}
