using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Design.Methods;
using SvcEmbedded.Model;
using SvcEmbedded.Plots;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Output;

namespace SvcEmbedded.Simulation.Paper;

/// <summary>The paper's figures, from our measurements.</summary>
internal static class PaperPlots
{
    // A group of bars is centred on a whole number, and neighbouring groups are 1 apart.
    private const double HalfGroup = 0.4;
    private const double BarPitch = 0.2;
    private const double FirstBarEnd = -0.22;

    /// <summary>A BLER plot for each shape and decoder, and the histogram of the shape with the fewest chips.</summary>
    public static IEnumerable<GeneratedFile> All(
        IReadOnlyList<MatrixMeasurement> measurements,
        IEnumerable<MedianCurve> curves
    )
    {
        var files = new List<GeneratedFile>();
        foreach (var group in curves.GroupBy(curve => (curve.MatrixMeasurement.Figure, curve.Decoder)))
        {
            (PaperFigure figure, SimulatedDecoder decoder) = group.Key;
            string svg = PlotBler(figure, decoder, [.. group]);
            files.Add(GeneratedFile.FromText($"bler-{figure.Shape}-{decoder.Name()}.svg", svg));
        }

        var shortest = measurements.GroupBy(measurement => measurement.Figure).MinBy(group => group.Key.Chips);
        if (shortest is not null)
            files.Add(
                GeneratedFile.FromText($"gram-{shortest.Key.Shape}.svg", PlotGramHistogram(shortest.Key, [.. shortest]))
            );
        return files;
    }

    private static string PlotBler(PaperFigure figure, SimulatedDecoder decoder, MedianCurve[] curves)
    {
        string title = $"{figure.Shape}, {figure.Bits} bits, {decoder.Name()}: the median seed of each method";
        var plot = new BlerPlot(title, curves.SelectMany(curve => curve.Points), floor: figure.Awgn.Bler / 2);
        foreach (MedianCurve curve in curves)
        {
            // The legend names each method once.
            Method method = curve.MatrixMeasurement.Method;
            bool fades = curve.Channel == Channel.Rayleigh;
            LineStyle style = fades ? LineStyle.Dash : LineStyle.Solid;
            plot.AddCurve(fades ? null : method.Name(), curve.Points, MethodIndex(method), style);
        }

        plot.AddLegendEntry("AWGN", LineStyle.Solid);
        plot.AddLegendEntry("Rayleigh", LineStyle.Dash);
        return plot.ToSvg();
    }

    /// <summary>
    /// Plots the Gram matrix histogram of the four methods in the paper's histogram, with all seeds pooled.
    /// </summary>
    private static string PlotGramHistogram(PaperFigure figure, MatrixMeasurement[] measurements)
    {
        Method[] methods = [Method.Oca, Method.Ophm, Method.Bgm, Method.Bernoulli];
        ILookup<Method, GramHistogram> grams = measurements
            .Where(measurement => methods.Contains(measurement.Method))
            .ToLookup(measurement => measurement.Method, measurement => new GramHistogram(measurement.Book.Matrix));
        int largest = grams.SelectMany(seeds => seeds).Max(gram => gram.MaxAbsInnerProduct);
        int[] magnitudes =
        [
            .. Enumerable.Range(0, largest + 1).Where(magnitude => (figure.Chips - magnitude) % 2 == 0),
        ];

        PlotModel model = PlotStyle.CreateModel($"{figure.Shape}: off-diagonal entries of the Gram matrix");
        model.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "|inner product| / chips",
                Minimum = -0.6,
                Maximum = magnitudes.Length - 0.4,
                MajorStep = 1,
                MinorStep = 1,
                LabelFormatter = position => $"{((2 * position) + magnitudes[0]) / figure.Chips:0.00}",
            }
        );
        model.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = "share of the pairs of columns",
                Minimum = 0,
                MaximumPadding = 0.05,
                MinorTickSize = 0,
                MajorGridlineStyle = LineStyle.Solid,
                MajorGridlineColor = PlotStyle.GridColour,
            }
        );
        foreach ((int k, Method method) in methods.Index())
        {
            double MeanPairs(int magnitude) => grams[method].Average(gram => gram.PairsWithMagnitude(magnitude));
            double[] fractions = Array.ConvertAll(magnitudes, magnitude =>
                MeanPairs(magnitude) / Mapping.Pairs(figure.Columns)
            );
            double mean = magnitudes.Zip(fractions, (magnitude, fraction) => magnitude * fraction).Sum() / figure.Chips;
            var bars = new RectangleBarSeries
            {
                Title = $"{method.Name()}, mean {mean:0.000}",
                FillColor = PlotStyle.Colour(MethodIndex(method)),
                StrokeThickness = 0,
            };
            foreach ((int position, double fraction) in fractions.Index().Where(entry => entry.Item > 0))
            {
                double left = position - HalfGroup + (BarPitch * k);
                double right = position + FirstBarEnd + (BarPitch * k);
                bars.Items.Add(new RectangleBarItem(left, 0, right, fraction));
            }

            model.Series.Add(bars);
        }

        return PlotStyle.ToSvg(model, width: 600, height: 360);
    }

    private static int MethodIndex(Method method) => PaperFigure.Methods.TakeWhile(other => other != method).Count();
}
