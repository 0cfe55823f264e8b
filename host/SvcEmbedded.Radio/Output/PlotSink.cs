using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using SvcEmbedded.Plots;
using SvcEmbedded.Radio.Modulation;
using static System.FormattableString;

namespace SvcEmbedded.Radio.Output;

/// <summary>
/// Plots a capture's power against time, and marks its bursts. Of very many bursts, it marks an evenly spaced subset.
/// </summary>
internal sealed class PlotSink(string name, Waveform waveform, int chips, PowerHistory history, Action<string> saveSvg)
    : IBurstSink
{
    private const int MaxMarks = 2048;
    private const int MaxLabels = 40;

    // In dB: how far the plot reaches below its peak.
    private const double Depth = 100;

    // The room for labels above the peak, as a fraction of the plot's range.
    private const double Headroom = 0.12;

    private readonly List<Burst> marks = [];
    private long bursts;
    private long burstsPerMark = 1;

    public void Add(Burst burst)
    {
        if (marks.Count == MaxMarks)
        {
            Burst[] kept = [.. marks.Where((_, index) => index % 2 == 0)];
            marks.Clear();
            marks.AddRange(kept);
            burstsPerMark *= 2;
        }

        if (bursts % burstsPerMark == 0)
            marks.Add(burst);
        bursts++;
    }

    public void Complete()
    {
        PlotModel model = PlotStyle.CreateModel(Invariant($"{name}: {bursts} {(bursts == 1 ? "burst" : "bursts")}"));
        AreaSeries power = Power();
        var found = new ScatterSeries
        {
            Title = burstsPerMark == 1 ? "burst" : Invariant($"one burst in {burstsPerMark}"),
            MarkerType = MarkerType.Diamond,
            MarkerSize = marks.Count > MaxLabels ? 3 : 5,
            MarkerFill = PlotStyle.Colour(1),
        };
        foreach (Burst burst in marks)
        {
            double middle = (burst.Sample / waveform.SampleRate) + ((chips - 1) / 2.0 / waveform.ChipRate);
            found.Points.Add(new ScatterPoint(middle, burst.LevelDb));
            if (bursts <= MaxLabels)
                model.Annotations.Add(Label(burst, new DataPoint(middle, burst.LevelDb)));
        }

        model.Series.Add(power);
        model.Series.Add(found);
        model.Axes.Add(Axis(AxisPosition.Bottom, "time (s)", padding: 0));
        model.Axes.Add(Axis(AxisPosition.Left, "power in the band (dB from full scale)", Headroom));
        saveSvg(PlotStyle.ToSvg(model, width: 900, height: 380));
    }

    private static LinearAxis Axis(AxisPosition position, string title, double padding) =>
        new()
        {
            Position = position,
            Title = title,
            AxisTitleDistance = 14,
            MinimumPadding = padding / 2,
            MaximumPadding = padding,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = PlotStyle.GridColour,
        };

    private static TextAnnotation Label(Burst burst, DataPoint place) =>
        new()
        {
            Text = burst.Content,
            TextPosition = place,
            Offset = new ScreenVector(0, -8),
            TextColor = PlotStyle.Colour(1),
            FontSize = 11,
            StrokeThickness = 0,
        };

    private AreaSeries Power()
    {
        OxyColor colour = PlotStyle.Colour(0);
        var series = new AreaSeries
        {
            Title = "power",
            Color = colour,
            Color2 = colour,
            Fill = OxyColor.FromAColor(70, colour),
            StrokeThickness = 1,
        };
        double peak = history.Parts.Select(part => part.Max).DefaultIfEmpty().Max();
        double bottom = (peak > 0 ? 10 * Math.Log10(peak) : 0) - Depth;
        foreach ((int index, (double min, double max)) in history.Parts.Index())
        {
            double time = (index + 0.5) * history.PartChips / waveform.ChipRate;
            series.Points.Add(new DataPoint(time, Math.Max(bottom, 10 * Math.Log10(max))));
            series.Points2.Add(new DataPoint(time, Math.Max(bottom, 10 * Math.Log10(min))));
        }

        return series;
    }
}
