using SvcEmbedded.Analysis;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Simulation.Paper;

/// <summary>Formats the reproduction's measurements as tables. The first row of each table is its header.</summary>
internal sealed class PaperTables(IReadOnlyList<Trial> trials, IReadOnlyList<Alternative> alternatives)
{
    private IEnumerable<Case> Cases =>
        from figure in trials.Select(trial => trial.Figure).Distinct().OrderBy(figure => figure.Chips)
        from channel in PaperFigure.Channels
        select new Case(figure, channel);

    /// <summary>Each gain that the paper claims, beside the measured gain.</summary>
    public string[][] Claims()
    {
        List<string> header = ["shape", "channel", "BLER", "claim", "paper, dB"];
        foreach (SimulatedDecoder decoder in Reproduction.Decoders)
            header.AddRange($"{decoder.Name()}, dB", "verdict");
        IEnumerable<string[]> rows =
            from test in Cases
            from claim in test.Figure.ClaimsOn(test.Channel)
            select ClaimRow(test, claim);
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
        foreach (SimulatedDecoder decoder in Reproduction.Decoders)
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
        return [header, .. Cases.Select(test => SnrRow(test, decoder))];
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
            string[] Row(string measure, Func<Alternative, double> value)
            {
                IEnumerable<double> medians = shape
                    .GroupBy(design => design.Name, value)
                    .Select(seeds => Claim.Median([.. seeds]));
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
            {string.Join('\n', Reproduction.Decoders.Select(SnrSection))}
            ## Real-valued columns, and four columns

            Each design is decoded by exact ML without quantisation. Each figure is the median over the seeds.

            {Table(Alternatives())}
            """;
    }

    /// <summary>Every measurement. The SNR is empty where the BLER was never reached.</summary>
    public string Csv()
    {
        List<string> lines = ["shape,method,seed,fingerprint,maxAbsInnerProduct,channel,decoder,bler,snrDb,low,high"];
        foreach (Trial trial in trials.OrderBy(trial => trial.Figure.Chips))
        {
            int largest = new GramHistogram(trial.Book.Matrix).MaxAbsInnerProduct;
            string matrix =
                $"{trial.Figure.Shape},{trial.Method.Name()},{trial.Seed},{trial.Book.Fingerprint},{largest}";
            foreach ((Channel channel, SimulatedDecoder decoder) in Reproduction.Conditions)
            {
                TargetSnr? need = trial.Needs[(channel, decoder)];
                string condition = $"{channel.Name()},{decoder.Name()},{trial.Figure.BlerOn(channel)}";
                lines.Add($"{matrix},{condition},{need?.SnrDb},{need?.Low},{need?.High}");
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

    private static string[] Label(Case test) =>
        [test.Figure.Shape, test.Channel.Name(), $"{test.Figure.BlerOn(test.Channel):0e0}"];

    private static string Spread(double middle, double least, double most) =>
        $"{TwoPlaces(middle)} ({TwoPlaces(least)} to {TwoPlaces(most)})";

    private static string TwoPlaces(double value) =>
        value switch
        {
            double.NaN => "?",
            double.PositiveInfinity => "∞",
            double.NegativeInfinity => "-∞",
            // Adding zero turns −0 into 0.
            _ => $"{Math.Round(value, 2) + 0.0:0.00}",
        };

    private string[] ClaimRow(Case test, Claim claim)
    {
        Method best = test.Figure.Best;
        string claimed = claim.AtLeast ? $"> {claim.GainDb}" : $"{claim.GainDb}";
        List<string> row = [.. Label(test), $"{best.Name()} over {claim.Rival.Name()}", claimed];
        foreach (SimulatedDecoder decoder in Reproduction.Decoders)
        {
            Judgement judged = claim.Judge(Needs(test, best, decoder), Needs(test, claim.Rival, decoder));
            row.AddRange(Spread(judged.GainDb, judged.LeastDb, judged.MostDb), judged.Outcome);
        }

        return [.. row];
    }

    private string[] RankingRow(Case test)
    {
        List<string> row = [.. Label(test), test.Figure.Best.Name()];
        foreach (SimulatedDecoder decoder in Reproduction.Decoders)
        {
            Method[] order = [.. PaperFigure.Methods.OrderBy(method => Claim.Median(Needs(test, method, decoder)))];
            Method bestBaseline = order.First(method => method is not (Method.Oca or Method.Ophm));
            row.AddRange(order[0].Name(), bestBaseline.Name());
        }

        return [.. row];
    }

    private string[] SnrRow(Case test, SimulatedDecoder decoder)
    {
        IEnumerable<double[]> byMethod = PaperFigure.Methods.Select(method => Needs(test, method, decoder));
        return [.. Label(test), .. byMethod.Select(snrs => Spread(Claim.Median(snrs), snrs.Min(), snrs.Max()))];
    }

    private string HowToReadClaims()
    {
        int seeds = trials.DistinctBy(trial => trial.Seed).Count();
        IEnumerable<TargetSnr> needs = trials.SelectMany(trial => trial.Needs.Values).OfType<TargetSnr>();
        double halfWidth = Claim.Median([.. needs.Select(need => (need.High - need.Low) / 2).DefaultIfEmpty()]);
        return $"A gain is the difference between two medians over {seeds} seeds; "
            + "in brackets, the least and the most over all\n"
            + "pairs of seeds. A claim holds where that gain reaches it, "
            + $"or {100 * Claim.Around}% of one that the paper gives as \"around\".\n"
            + "\"Some seeds\" means that only a favourable pair does. "
            + $"The median 95% interval of one SNR is ±{halfWidth:0.00} dB.\n"
            + "∞ comes from a matrix whose error rate has a floor above the BLER.";
    }

    /// <summary>The SNR that each seed's matrix needs.</summary>
    private double[] Needs(Case test, Method method, SimulatedDecoder decoder) =>
        [
            .. trials
                .Where(trial => trial.Figure == test.Figure && trial.Method == method)
                .Select(trial => trial.SnrDb(test.Channel, decoder)),
        ];

    private readonly record struct Case(PaperFigure Figure, Channel Channel);
}
