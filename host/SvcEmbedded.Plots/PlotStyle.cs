using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Legends;

namespace SvcEmbedded.Plots;

/// <summary>The fonts, colours and SVG export that all plots share.</summary>
internal static partial class PlotStyle
{
    // In pixels: the width of a legend's symbol and padding, and the width per character of its longest label.
    private const int LegendFrameWidth = 50;
    private const int LegendCharWidth = 7;

    public static readonly OxyColor GridColour = OxyColor.FromRgb(225, 225, 225);

    // Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
    private static readonly string[] Colours =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#555555",
    ];

    public static OxyColor Colour(int index) => OxyColor.Parse(Colours[index % Colours.Length]);

    public static PlotModel CreateModel(string title) =>
        new()
        {
            Title = SanitiseLabel(title),
            TitleFontSize = 15,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            Background = OxyColors.White,
            Padding = new OxyThickness(14),
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.RightTop,
                    LegendFontSize = 12,
                    LegendSymbolLength = 28,
                    LegendLineSpacing = 6,
                },
            },
        };

    /// <summary>
    /// Makes text safe as a label: replaces control characters and characters that XML forbids with "?", and breaks up
    /// OxyPlot's superscript and subscript markup.
    /// </summary>
    public static string SanitiseLabel(string text)
    {
        static bool FitsXml(Rune rune) => !Rune.IsControl(rune) && rune.Value is not (0xFFFE or 0xFFFF);
        string legal = string.Concat(text.EnumerateRunes().Select(rune => FitsXml(rune) ? rune.ToString() : "?"));
        return legal.Replace("^{", "^ {", StringComparison.Ordinal).Replace("_{", "_ {", StringComparison.Ordinal);
    }

    /// <summary>Exports a plot as SVG. The size is in pixels, and the legend's width is added to the width.</summary>
    public static string ToSvg(PlotModel model, int width, int height)
    {
        double legend = LegendFrameWidth + (LegendCharWidth * model.Series.Max(series => series.Title?.Length ?? 0));

        // Not all viewers align text vertically by themselves.
        string svg = SvgExporter.ExportToString(
            model,
            width + legend,
            height,
            isDocument: false,
            new WideFontMeasurer(),
            useVerticalTextAlignmentWorkaround: true
        );
        return Tags().Replace(svg, tag => ExcessDecimals().Replace(tag.Value, "")).ReplaceLineEndings("\n") + "\n";
    }

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex Tags();

    // Coordinates are cut to a tenth of a pixel, which is precise enough and halves the file size.
    [GeneratedRegex(@"(?<=\d\.\d)\d+")]
    private static partial Regex ExcessDecimals();

    /// <summary>Measures text as if in a wide font, because the SVG viewer picks the actual font.</summary>
    private sealed class WideFontMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        private const double CharWidthPerFontSize = 0.58;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(CharWidthPerFontSize * fontSize * text.Length, fontSize);
    }
}
