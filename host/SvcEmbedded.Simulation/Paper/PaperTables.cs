using SvcEmbedded.Analysis;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Simulation.Paper;

/// <summary>Formats the reproduction's measurements as tables. The first row of each table is its header.</summary>
internal sealed class PaperTables(
    IReadOnlyList<MatrixMeasurement> measurements,
    IReadOnlyList<AlternativeResult> alternatives
)
{
    private IEnumerable<FigureChannel> Cases =>
        from figure in measurements.Select(measurement => measurement.Figure).Distinct().OrderBy(figure => figure.Chips)
        from channel in PaperFigure.Channels
        select new FigureChannel(figure, channel);

    /// <summary>Each gain that the paper claims, beside the measured gain.</summary>
    public string[][] Claims()
    {
        List<string> header = ["shape", "channel", "BLER", "claim", "paper, dB"];
        foreach (SimulatedDecoder decoder in PaperReproduction.Decoders)
            header.AddRange($"{decoder.Name()}, dB", "verdict");
        IEnumerable<string[]> rows =
            from figureChannel in Cases
            from claim in figureChannel.Figure.ClaimsOn(figureChannel.Channel)
            select ClaimRow(figureChannel, claim);
        return
        [
            [.. header],
            .. rows,
        ];
    }

    /// <summary>
    /// Our best method and best baseline. The paper also says which matrix is best, and that BGM is the best baseline.
    /// </summary>
    public string[][] Rankings()
    {
        List<string> header = ["shape", "channel", "BLER", "paper's best"];
        foreach (SimulatedDecoder decoder in PaperReproduction.Decoders)
            header.AddRange($"best, {decoder.Name()}", $"best baseline, {decoder.Name()}");
        return
        [
            [.. header],
            .. Cases.Select(RankingRow),
        ];
    }

    /// <summary>The SNR that each method needs.</summary>
    public string[][] Snrs(SimulatedDecoder decoder)
    {
        string[] header = ["shape", "channel", "BLER", .. PaperFigure.Methods.Select(method => method.Name())];
        return [header, .. Cases.Select(figureChannel => SnrRow(figureChannel, decoder))];
    }

    /// <summary>
    /// For each shape, the coherence of each design and the SNR that it needs, as medians over the seeds.
    /// </summary>
    public string[][] Alternatives()
    {
        string[] header = ["bits, chips", "measure", .. alternatives.Select(design => design.Name).Distinct()];
        List<string[]> rows = [header];
        foreach (var shape in alternatives.GroupBy(design => design.Figure).OrderBy(shape => shape.Key.Chips))
        {
            string[] Row(string measure, Func<AlternativeResult, double> value)
            {
                IEnumerable<double> medians = shape
                    .GroupBy(design => design.Name, value)
                    .Select(seeds => PaperClaim.Median([.. seeds]));
                return [$"{shape.Key.Bits}, {shape.Key.Chips}", measure, .. medians.Select(TwoPlaces)];
            }

            rows.Add(Row("coherence", design => design.Coherence));
            foreach (Channel channel in PaperFigure.Channels)
                rows.Add(
                    Row($"dB for {shape.Key.BlerOn(channel):0e0}, {channel.Name()}", design => design.SnrDb[channel])
                );
        }

        return [.. rows];
    }

    public string Markdown()
    {
        string SnrSection(SimulatedDecoder decoder) =>
            $"## SNR needed under {decoder.Name()}, in dB\n\n{Table(Snrs(decoder))}";
        return $"""
            ## Claims

            {HowToReadClaims()}

            {Table(Claims())}
            ## Best matrices, by the median seed

            {Table(Rankings())}
            {string.Join('\n', PaperReproduction.Decoders.Select(SnrSection))}
            ## Real-valued columns, and four columns

            Each design is decoded by exact ML without quantisation. Each figure is the median over the seeds.

            {Table(Alternatives())}
            """;
    }

    /// <summary>Every measurement. The SNR is empty where the BLER was never reached.</summary>
    public string Csv()
    {
        List<string> lines = ["shape,method,seed,fingerprint,maxAbsInnerProduct,channel,decoder,bler,snrDb,low,high"];
        foreach (MatrixMeasurement measurement in measurements.OrderBy(measurement => measurement.Figure.Chips))
        {
            int largest = new GramHistogram(measurement.Book.Matrix).MaxAbsInnerProduct;
            string matrix =
                $"{measurement.Figure.Shape},{measurement.Method.Name()},{measurement.Seed},"
                + $"{measurement.Book.Fingerprint},{largest}";
            foreach ((Channel channel, SimulatedDecoder decoder) in PaperReproduction.Conditions)
            {
                TargetSnr? requiredSnr = measurement.RequiredSnrs[(channel, decoder)];
                string condition = $"{channel.Name()},{decoder.Name()},{measurement.Figure.BlerOn(channel)}";
                lines.Add($"{matrix},{condition},{requiredSnr?.SnrDb},{requiredSnr?.Low},{requiredSnr?.High}");
            }
        }

        return string.Concat(lines.Select(line => line + "\n"));
    }

    private static string Table(string[][] rows)
    {
        string[] rule = Array.ConvertAll(rows[0], _ => "---");
        string[][] lines = [rows[0], rule, .. rows[1..]];
        return string.Concat(lines.Select(cells => $"| {string.Join(" | ", cells)} |\n"));
    }

    private static string[] Label(FigureChannel figureChannel) =>
        [
            figureChannel.Figure.Shape,
            figureChannel.Channel.Name(),
            $"{figureChannel.Figure.BlerOn(figureChannel.Channel):0e0}",
        ];

    private static string WithRange(double middle, double min, double max) =>
        $"{TwoPlaces(middle)} ({TwoPlaces(min)} to {TwoPlaces(max)})";

    private static string TwoPlaces(double value) =>
        value switch
        {
            double.NaN => "?",
            double.PositiveInfinity => "∞",
            double.NegativeInfinity => "-∞",
            // Adding zero turns −0 into 0.
            _ => $"{Math.Round(value, 2) + 0.0:0.00}",
        };

    private string[] ClaimRow(FigureChannel figureChannel, PaperClaim claim)
    {
        Method best = figureChannel.Figure.Best;
        string claimed = claim.IsLowerBound ? $"> {claim.GainDb}" : $"{claim.GainDb}";
        List<string> row = [.. Label(figureChannel), $"{best.Name()} over {claim.Baseline.Name()}", claimed];
        foreach (SimulatedDecoder decoder in PaperReproduction.Decoders)
        {
            ClaimVerdict verdict = claim.Evaluate(
                RequiredSnrs(figureChannel, best, decoder),
                RequiredSnrs(figureChannel, claim.Baseline, decoder)
            );
            row.AddRange(WithRange(verdict.GainDb, verdict.MinDb, verdict.MaxDb), verdict.Outcome);
        }

        return [.. row];
    }

    private string[] RankingRow(FigureChannel figureChannel)
    {
        List<string> row = [.. Label(figureChannel), figureChannel.Figure.Best.Name()];
        foreach (SimulatedDecoder decoder in PaperReproduction.Decoders)
        {
            Method[] order =
            [
                .. PaperFigure.Methods.OrderBy(method =>
                    PaperClaim.Median(RequiredSnrs(figureChannel, method, decoder))
                ),
            ];
            Method bestBaseline = order.First(method => method is not (Method.Oca or Method.Ophm));
            row.AddRange(order[0].Name(), bestBaseline.Name());
        }

        return [.. row];
    }

    private string[] SnrRow(FigureChannel figureChannel, SimulatedDecoder decoder)
    {
        IEnumerable<double[]> byMethod = PaperFigure.Methods.Select(method =>
            RequiredSnrs(figureChannel, method, decoder)
        );
        return
        [
            .. Label(figureChannel),
            .. byMethod.Select(snrs => WithRange(PaperClaim.Median(snrs), snrs.Min(), snrs.Max())),
        ];
    }

    private string HowToReadClaims()
    {
        int seeds = measurements.DistinctBy(measurement => measurement.Seed).Count();
        IEnumerable<TargetSnr> requiredSnrs = measurements
            .SelectMany(measurement => measurement.RequiredSnrs.Values)
            .OfType<TargetSnr>();
        double halfWidth = PaperClaim.Median([
            .. requiredSnrs.Select(requiredSnr => (requiredSnr.High - requiredSnr.Low) / 2).DefaultIfEmpty(),
        ]);
        return $"A gain is the difference between two medians over {seeds} seeds; "
            + "in brackets, the least and the most over all\n"
            + "pairs of seeds. A claim holds where that gain reaches it, "
            + $"or {100 * PaperClaim.AroundFraction}% of one that the paper gives as \"around\".\n"
            + "\"Some seeds\" means that only a favourable pair does. "
            + $"The median 95% interval of one SNR is ±{halfWidth:0.00} dB.\n"
            + "∞ comes from a matrix whose error rate has a floor above the BLER.";
    }

    /// <summary>The SNR that each seed's matrix needs.</summary>
    private double[] RequiredSnrs(FigureChannel figureChannel, Method method, SimulatedDecoder decoder) =>
        [
            .. measurements
                .Where(measurement => measurement.Figure == figureChannel.Figure && measurement.Method == method)
                .Select(measurement => measurement.SnrDb(figureChannel.Channel, decoder)),
        ];

    private readonly record struct FigureChannel(PaperFigure Figure, Channel Channel);
}
