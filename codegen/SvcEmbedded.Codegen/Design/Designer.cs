using SvcEmbedded.Codegen.Analysis;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Design;

/// <summary>Turns a request into a codebook that records how it was made.</summary>
internal static class Designer
{
    private const int RedrawsForDistinctCodewords = 20;

    /// <exception cref="InputException">The shape cannot carry the bits, or a setting does not suit the method.</exception>
    public static Codebook Design(DesignRequest request, IProgress<string>? progress = null, CancellationToken cancel = default)
    {
        CheckSettings(request);
        Shape shape = Shape.Of(request);
        var search = new Search(request.Method.Name(), request.Seed, progress, cancel);
        Draft draft = request.Method switch
        {
            Method.Best or Method.Ophm => OptimisedHadamard(request, shape, search),
            Method.Bernoulli => Baseline(request, shape, search, random => Baselines.Bernoulli(shape, random)),
            Method.Pm => Baseline(request, shape, search, random => Baselines.PartialM(shape, random)),
            Method.Cbm => Baseline(request, shape, search, random => Baselines.Chaotic(shape, random)),
            Method.Phm => PartialHadamard(request, shape, search),
            Method.Bgm => Baseline(request, shape, search, random => GolayMatrix.Build(shape, random, cancel)),
            _ => throw new InputException($"{request.Method.Name()} is not available yet"),
        };
        return draft.ToCodebook(shape, request.Profile);
    }

    private static void CheckSettings(DesignRequest request)
    {
        void OnlyFor(string option, object? value, params Method[] methods)
        {
            if (value is not null && !methods.Contains(request.Method))
                throw new InputException($"{option} does not apply to --method {request.Method.Name()}, only to {string.Join(", ", methods.Select(method => method.Name()))}");
        }

        OnlyFor("--restarts", request.Restarts, Method.Ophm, Method.Oca, Method.Bernoulli, Method.Pm, Method.Cbm, Method.Phm, Method.Bgm);
        OnlyFor("--effort", request.Effort, Method.Best, Method.ErrorRate, Method.Coherence, Method.Oca);
        OnlyFor("--channel", request.Channel, Method.Best, Method.ErrorRate);
        OnlyFor("--hadamard-order", request.HadamardOrder, Method.Ophm, Method.Phm);
    }

    private static Draft OptimisedHadamard(DesignRequest request, Shape shape, Search search)
    {
        int order = HadamardOrder(request, shape);
        var ophm = new Ophm(shape, order);
        return LeastCoherent(shape, search, request.Restarts ?? ophm.DefaultRestarts, random => new Draft(ophm.Run(random, search.Cancel))).With("hadamardOrder", order);
    }

    private static Draft PartialHadamard(DesignRequest request, Shape shape, Search search)
    {
        int order = HadamardOrder(request, shape);
        return Baseline(request, shape, search, random => Baselines.PartialHadamard(shape, order, random)).With("hadamardOrder", order);
    }

    private static int HadamardOrder(DesignRequest request, Shape shape)
    {
        int least = Math.Max(shape.Chips, shape.Columns);
        int order = Hadamard.LeastOrder(Math.Max(least, request.HadamardOrder ?? 0));
        return order == (request.HadamardOrder ?? order)
            ? order
            : throw new InputException(request.HadamardOrder < least
                ? $"a Hadamard matrix of order {request.HadamardOrder} is smaller than {shape.Chips}x{shape.Columns}: the least order is {order}"
                : $"no construction here gives a Hadamard matrix of order {request.HadamardOrder}: the next order is {order}");
    }

    /// <summary>One draw by default, as their authors use them. A draw that cannot carry the bits does not count.</summary>
    private static Draft Baseline(DesignRequest request, Shape shape, Search search, Func<SeededRandom, Column[]> draw) =>
        LeastCoherent(shape, search, request.Restarts ?? 1, random =>
        {
            Column[] columns = draw(random);
            for (int redraw = 0; redraw < RedrawsForDistinctCodewords && !shape.IsCarriedBy(columns); redraw++)
                columns = draw(random);
            return new Draft(columns);
        });

    private static Draft LeastCoherent(Shape shape, Search search, int restarts, Func<SeededRandom, Draft> attempt)
    {
        Tuple<Draft, GramHistogram> best = search.BestOf(
            restarts,
            (_, random) => attempt(random) is var draft && shape.IsCarriedBy(draft.Columns) ? Tuple.Create(draft, new GramHistogram(shape.Chips, draft.Columns)) : null,
            (x, y) => GramHistogram.ByCoherence.Compare(x.Item2, y.Item2),
            result => $"largest |inner product| {result.Item2.MaxAbsInnerProduct}")
            ?? throw new InputException(
                $"every {shape.Chips}x{shape.Columns} matrix that {search.Name} made repeats a column, so two messages would share a codeword. Use more chips, or --method best");
        return Draft.By(search, best.Item1.Columns).With("restarts", restarts).With(best.Item1.Origin);
    }
}
