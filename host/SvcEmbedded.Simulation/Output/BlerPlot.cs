using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using SvcEmbedded.Analysis;
using SvcEmbedded.Model;
using SvcEmbedded.Plots;
using SvcEmbedded.Simulation.Decoders;
using SvcEmbedded.Simulation.Runs;

namespace SvcEmbedded.Simulation.Output;

/// <summary>
/// A plot of BLER against SNR, with a bar for each confidence interval and an open triangle for each upper bound.
/// </summary>
internal sealed class BlerPlot
{
    private const int Width = 640;
    private const int Height = 480;
    private const double MinMarginDb = 0.25;
    private const double MarginFraction = 0.03;
    private const int MaxGridLines = 14;
    private const int LimitSegments = 30;
    private const double Thick = 1.5;
    private const double Thin = 1;

    // The axis reaches down to this fraction of the lowest rate, so that the lowest marker clears the edge.
    private const double BottomMarginFactor = 0.8;

    // About this many markers fit along the BLER axis.
    private const int MarkersOnAxis = 50;

    // A line that leaves the plot ends at most this many decades below the axis, since a rate of 0 has no logarithm.
    private const int DecadesOffPlot = 20;

    private static readonly LineStyle[] LimitStyles =
    [
        LineStyle.Dash,
        LineStyle.DashDot,
        LineStyle.LongDash,
        LineStyle.DashDotDot,
    ];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Diamond,
        MarkerType.Triangle,
    ];

    private readonly PlotModel model;
    private readonly double left;
    private readonly double right;
    private readonly double bottom;
    private readonly double top;

    /// <param name="title">The title above the plot.</param>
    /// <param name="points">All points that will be drawn. They set the ranges of the axes.</param>
    /// <param name="floor">The lowest rate that the axis must show. By default, just below the lowest point.</param>
    public BlerPlot(string title, IEnumerable<BlerPoint> points, double? floor = null)
    {
        BlerPoint[] all = [.. points.Where(point => point.Blocks > 0).DefaultIfEmpty(new BlerPoint { SnrDb = 0 })];
        double minDb = all.Min(point => point.SnrDb);
        double maxDb = all.Max(point => point.SnrDb);
        double margin = Math.Max(MinMarginDb, MarginFraction * (maxDb - minDb));
        left = minDb - margin;
        right = maxDb + margin;

        double lowestRate = all.Min(point => point.Bler > 0 ? point.Bler : point.High);
        top = Math.Ceiling(Math.Log10(all.Max(point => point.High)));
        bottom = Math.Min(top - 1, Math.Floor(Math.Log10(floor ?? (lowestRate * BottomMarginFactor))));

        model = PlotStyle.CreateModel(title);
        model.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "SNR per chip, Es/N0 (dB)",
                Minimum = left,
                Maximum = right,
                AxisTitleDistance = 8,
                MinorTickSize = 0,
                MajorGridlineStyle = LineStyle.Solid,
                MajorGridlineColor = PlotStyle.GridColour,
            }
        );

        // A linear axis of exponents keeps its grid on whole decades however many there are.
        double decades = Math.Ceiling((top - bottom) / MaxGridLines);
        model.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Title = "block error rate",
                AxisTitleDistance = 10,
                Minimum = bottom,
                Maximum = top,
                MajorStep = decades,
                MinorStep = decades,
                MajorGridlineStyle = LineStyle.Solid,
                MajorGridlineColor = PlotStyle.GridColour,
                LabelFormatter = exponent => exponent == 0 ? "1" : $"1e{exponent:0}",
            }
        );
    }

    /// <summary>
    /// Plots a run's curves as SVG, with each code's union bound and, on AWGN, the sphere-packing limit for each
    /// combination of bits and chips.
    /// </summary>
    public static string Render(SimulationReport report)
    {
        IReadOnlyList<BlerCurve> curves = report.Curves;
        (int Bits, int Chips)[] shapes = [.. curves.Select(curve => (curve.Bits, curve.Chips)).Distinct()];
        bool oneDecoder = curves.All(curve => curve.Decoder == curves[0].Decoder);
        string title =
            (shapes.Length == 1 ? $"{shapes[0].Bits} bits on {shapes[0].Chips} chips, " : "")
            + ReportText.Conditions(report.Settings)
            + (oneDecoder ? $", {curves[0].Decoder.Name()}" : "");
        var plot = new BlerPlot(title, curves.SelectMany(curve => curve.Points));
        foreach ((int index, BlerCurve curve) in curves.Index())
        {
            string name = oneDecoder ? curve.Name : $"{curve.Name}, {curve.Decoder.Name()}";
            plot.AddCurve(name, curve.Points, index, LineStyle.Solid);
        }

        plot.AddUnionBounds(curves);
        bool hasLimits = report.Settings.Channel switch
        {
            Channel.Awgn => true,
            Channel.Rayleigh or Channel.UnknownPhase => false,
        };
        if (hasLimits)
            plot.AddSpherePackingLimits(shapes);
        return plot.ToSvg();
    }

    /// <param name="name">The legend entry, or null for none.</param>
    /// <param name="points">The measured points, in any order.</param>
    /// <param name="index">Chooses the colour and the marker.</param>
    /// <param name="style">The line style.</param>
    public void AddCurve(string? name, IEnumerable<BlerPoint> points, int index, LineStyle style)
    {
        OxyColor colour = PlotStyle.Colour(index);
        BlerPoint[] measured = [.. points.Where(point => point.Bler > 0)];
        LineSeries line = AddLine(name, measured.Select(point => (point.SnrDb, point.Bler)), colour, style, Thick);
        line.MarkerType = Markers[index % Markers.Length];
        line.MarkerFill = colour;
        line.MarkerSize = 3;

        // A bar that would hide behind its marker is left out.
        double markerDecades = (top - bottom) / MarkersOnAxis;
        foreach (BlerPoint point in measured.Where(point => Math.Log10(point.High / point.Low) > markerDecades))
            AddLine(null, [(point.SnrDb, point.Low), (point.SnrDb, point.High)], colour, LineStyle.Solid, Thin);

        ScatterSeries bounds = UpperBounds(colour);
        foreach (BlerPoint point in points.Where(point => point.Bler == 0 && point.Blocks > 0))
            bounds.Points.Add(new ScatterPoint(point.SnrDb, Math.Log10(point.High)));
        if (bounds.Points.Count > 0)
            model.Series.Add(bounds);
    }

    /// <summary>A legend entry for a style of line.</summary>
    public void AddLegendEntry(string name, LineStyle style) => AddLine(name, [], OxyColors.Gray, style, Thick);

    public string ToSvg()
    {
        if (model.Series.OfType<ScatterSeries>().Any())
        {
            ScatterSeries key = UpperBounds(OxyColors.Gray);
            key.Title = "no errors: upper bound";
            model.Series.Add(key);
        }

        return PlotStyle.ToSvg(model, Width, Height);
    }

    private static ScatterSeries UpperBounds(OxyColor colour) =>
        new()
        {
            MarkerType = MarkerType.Custom,
            MarkerOutline = [new(-1, -0.7), new(1, -0.7), new(0, 1)],
            MarkerSize = 5,
            MarkerFill = OxyColors.White,
            MarkerStroke = colour,
            MarkerStrokeThickness = Thick,
        };

    /// <summary>
    /// Draws each code's coherent and blind union bounds once, in the colour of the first curve that each applies to.
    /// </summary>
    private void AddUnionBounds(IReadOnlyList<BlerCurve> curves)
    {
        var codes = curves
            .Index()
            .DistinctBy(entry => (entry.Item.Code, entry.Item.Bits, entry.Item.Chips, entry.Item.Decoder.IsBlind()));
        foreach ((int index, BlerCurve curve) in codes)
        {
            IEnumerable<BlerPoint> bounded = curve.Points.Where(point => point.UnionBound > 0);
            var line = bounded.Select(point => (point.SnrDb, point.UnionBound!.Value));
            AddLine(null, line, PlotStyle.Colour(index), LineStyle.Dot, Thin);
        }

        if (curves.Any(curve => curve.Points.Count(point => point.UnionBound > 0) > 1))
            AddLegendEntry(
                curves.Any(curve => curve.Decoder.IsBlind()) ? "union bound" : "union bound under ml",
                LineStyle.Dot
            );
    }

    private void AddSpherePackingLimits((int Bits, int Chips)[] shapes)
    {
        IEnumerable<double> snrs = Enumerable
            .Range(0, LimitSegments + 1)
            .Select(step => double.Lerp(left, right, (double)step / LimitSegments));
        foreach ((int index, (int bits, int chips)) in shapes.Index())
        {
            string name = shapes.Length == 1 ? "sphere-packing limit" : $"limit, {bits}/{chips}";
            var line = snrs.Select(snr => (snr, SpherePacking.Bler(bits, chips, snr)));
            AddLine(name, line, OxyColors.Black, LimitStyles[index % LimitStyles.Length], Thick);
        }
    }

    private LineSeries AddLine(
        string? name,
        IEnumerable<(double SnrDb, double Rate)> points,
        OxyColor colour,
        LineStyle style,
        double thickness
    )
    {
        var line = new LineSeries
        {
            Title = name is null ? null : PlotStyle.SanitiseLabel(name),
            Color = colour,
            LineStyle = style,
            StrokeThickness = thickness,
        };
        foreach ((double snrDb, double rate) in points.OrderBy(point => point.SnrDb))
            line.Points.Add(new DataPoint(snrDb, Math.Max(Math.Log10(rate), bottom - DecadesOffPlot)));
        model.Series.Add(line);
        return line;
    }
}
