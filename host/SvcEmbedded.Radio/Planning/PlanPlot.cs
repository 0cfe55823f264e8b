using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using SvcEmbedded.Plots;

namespace SvcEmbedded.Radio.Planning;

/// <summary>Plots a lone sender's losses against SNR and received power: the counts, the fit and the targets.</summary>
internal static class PlanPlot
{
    private const double LowestShare = 1e-4;
    private const double MarginDb = 0.5;
    private const int CurveSegments = 100;

    public static string Render(string title, Sensitivity sensitivity, LinkBudget budget)
    {
        // The strong bursts lie far to the right, and matter only where they are why a target is missed.
        var targets = Sensitivity.Targets.Select(share => (Share: share, Snr: sensitivity.For(share))).ToArray();
        bool isMissed = targets.Any(target => target.Snr is null);
        LossPoint[] points = isMissed ? [.. sensitivity.Points, sensitivity.Strong] : sensitivity.Points;
        double[] shown =
        [
            .. points.Select(point => point.SnrDb),
            .. targets.Select(target => target.Snr?.HighDb).OfType<double>(),
        ];
        (double left, double right) = (shown.Min() - MarginDb, shown.Max() + MarginDb);

        PlotModel model = PlotStyle.CreateModel(title);
        AddAxes(model, left, right, budget);
        AddCounts(model, points);
        if (sensitivity.Curve is LossCurve curve)
            model.Series.Add(Line("fit", PlotStyle.Colour(0), Sample(curve, left, right)));
        foreach ((int index, (double share, RequiredSnr? snr)) in targets.Index())
        {
            DataPoint[] ends = [new(snr?.LowDb ?? left, share), new(snr?.HighDb ?? right, share)];
            string found = snr is null
                ? "not reached"
                : $"{snr.SnrDb:0.0} dB{(snr.IsExtrapolated ? ", extrapolated" : "")}";
            LineSeries line = Line($"{100 * share:0.#}%: {found}", PlotStyle.Colour(index + 1), ends);
            line.StrokeThickness = snr is null ? 1 : 4;
            model.Series.Add(line);
        }

        return PlotStyle.ToSvg(model, width: 640, height: 480);
    }

    private static IEnumerable<DataPoint> Sample(LossCurve curve, double left, double right) =>
        from step in Enumerable.Range(0, CurveSegments + 1)
        let snrDb = double.Lerp(left, right, (double)step / CurveSegments)
        where curve.ShareAt(snrDb) >= LowestShare
        select new DataPoint(snrDb, curve.ShareAt(snrDb));

    private static void AddCounts(PlotModel model, LossPoint[] points)
    {
        OxyColor colour = PlotStyle.Colour(0);
        var counted = new ScatterSeries
        {
            Title = "counted, with 95% interval",
            MarkerType = MarkerType.Circle,
            MarkerSize = 4,
            MarkerFill = colour,
        };
        foreach ((double snrDb, LossCount count) in points)
        {
            // Where no burst was lost, the interval is drawn alone.
            DataPoint[] ends =
            [
                new(snrDb, Math.Max(LowestShare, count.Low)),
                new(snrDb, Math.Max(LowestShare, count.High)),
            ];
            model.Series.Add(Line(title: null, OxyColor.FromAColor(110, colour), ends));
            if (count.Lost > 0)
                counted.Points.Add(new ScatterPoint(snrDb, count.Share));
        }

        model.Series.Add(counted);
    }

    private static LineSeries Line(string? title, OxyColor colour, IEnumerable<DataPoint> points)
    {
        var line = new LineSeries
        {
            Title = title,
            Color = colour,
            StrokeThickness = 1.5,
        };
        line.Points.AddRange(points);
        return line;
    }

    private static void AddAxes(PlotModel model, double left, double right, LinkBudget budget)
    {
        LinearAxis Horizontal(AxisPosition position, string title, double shiftDb) =>
            new()
            {
                Position = position,
                Title = title,
                Minimum = left + shiftDb,
                Maximum = right + shiftDb,
                AxisTitleDistance = 8,
                MinorTickSize = 0,
                MajorGridlineStyle = position == AxisPosition.Bottom ? LineStyle.Solid : LineStyle.None,
                MajorGridlineColor = PlotStyle.GridColour,
            };

        string power = $"received power (dBm) at a noise figure of {budget.NoiseFigureDb} dB";
        model.Axes.Add(Horizontal(AxisPosition.Bottom, "SNR per chip (dB)", shiftDb: 0));
        model.Axes.Add(Horizontal(AxisPosition.Top, power, budget.ReceivedDbm(snrDb: 0)));
        model.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Left,
                Title = "bursts lost",
                AxisTitleDistance = 10,
                Minimum = LowestShare,
                Maximum = 1,
                MajorGridlineStyle = LineStyle.Solid,
                MajorGridlineColor = PlotStyle.GridColour,
                LabelFormatter = share => $"{100 * share:0.##}%",
            }
        );
    }
}
