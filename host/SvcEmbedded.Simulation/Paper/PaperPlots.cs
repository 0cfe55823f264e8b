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
    public static IEnumerable<GeneratedFile> All(IReadOnlyList<Trial> trials, IEnumerable<MedianCurve> curves)
    {
        var files = new List<GeneratedFile>();
        foreach (var group in curves.GroupBy(curve => (curve.Trial.Figure, curve.Decoder)))
        {
            (PaperFigure figure, SimulatedDecoder decoder) = group.Key;
            string svg = Bler(figure, decoder, [.. group]);
            files.Add(GeneratedFile.FromText($"bler-{figure.Shape}-{decoder.Name()}.svg", svg));
        }

        var shortest = trials.GroupBy(trial => trial.Figure).MinBy(group => group.Key.Chips);
        if (shortest is not null)
            files.Add(GeneratedFile.FromText($"gram-{shortest.Key.Shape}.svg", Gram(shortest.Key, [.. shortest])));
        return files;
    }

    private static string Bler(PaperFigure figure, SimulatedDecoder decoder, MedianCurve[] curves)
    {
        string title = $"{figure.Shape}, {figure.Bits} bits, {decoder.Name()}: the median seed of each method";
        var plot = new BlerPlot(title, curves.SelectMany(curve => curve.Points), floor: figure.Awgn.Bler / 2);
        foreach (MedianCurve curve in curves)
        {
            // The legend names each method once.
            Method method = curve.Trial.Method;
            bool fades = curve.Channel == Channel.Rayleigh;
            LineStyle style = fades ? LineStyle.Dash : LineStyle.Solid;
            plot.AddCurve(fades ? null : method.Name(), curve.Points, Place(method), style);
        }

        plot.AddKey("AWGN", LineStyle.Solid);
        plot.AddKey("Rayleigh", LineStyle.Dash);
        return plot.ToSvg();
    }

    /// <summary>
    /// Plots the Gram matrix histogram of the four methods in the paper's histogram, with all seeds pooled.
    /// </summary>
    private static string Gram(PaperFigure figure, Trial[] trials)
    {
        Method[] methods = [Method.Oca, Method.Ophm, Method.Bgm, Method.Bernoulli];
        ILookup<Method, GramHistogram> grams = trials
            .Where(trial => methods.Contains(trial.Method))
            .ToLookup(trial => trial.Method, trial => new GramHistogram(trial.Book.Matrix));
        int largest = grams.SelectMany(seeds => seeds).Max(gram => gram.MaxAbsInnerProduct);
        int[] sizes = [.. Enumerable.Range(0, largest + 1).Where(size => (figure.Chips - size) % 2 == 0)];

        PlotModel model = Figure.Start($"{figure.Shape}: off-diagonal entries of the Gram matrix");
        model.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "|inner product| / chips",
                Minimum = -0.6,
                Maximum = sizes.Length - 0.4,
                MajorStep = 1,
                MinorStep = 1,
                LabelFormatter = place => $"{((2 * place) + sizes[0]) / figure.Chips:0.00}",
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
                MajorGridlineColor = Figure.Grid,
            }
        );
        foreach ((int k, Method method) in methods.Index())
        {
            double MeanPairs(int size) => grams[method].Average(gram => gram.PairsOfSize(size));
            double[] shares = Array.ConvertAll(sizes, size => MeanPairs(size) / Mapping.Pairs(figure.Columns));
            double mean = sizes.Zip(shares, (size, share) => size * share).Sum() / figure.Chips;
            var bars = new RectangleBarSeries
            {
                Title = $"{method.Name()}, mean {mean:0.000}",
                FillColor = Figure.Colour(Place(method)),
                StrokeThickness = 0,
            };
            foreach ((int place, double share) in shares.Index().Where(entry => entry.Item > 0))
            {
                double left = place - HalfGroup + (BarPitch * k);
                double right = place + FirstBarEnd + (BarPitch * k);
                bars.Items.Add(new RectangleBarItem(left, 0, right, share));
            }

            model.Series.Add(bars);
        }

        return Figure.ToSvg(model, width: 600, height: 360);
    }

    private static int Place(Method method) => PaperFigure.Methods.TakeWhile(other => other != method).Count();
}
