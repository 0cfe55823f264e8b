using SvcEmbedded.SampleFiles;
using static System.FormattableString;

namespace SvcEmbedded.Radio.Output;

/// <summary>Writes a row of CSV per burst.</summary>
internal sealed class CsvSink(Stream stream, bool hasIndex) : IBurstSink
{
    private const string Header = "sample,message,offset_hz,snr_db,level_db,confidence,erased";

    private readonly ByteWriter rows = new(stream);
    private bool hasHeader;

    public void Add(Burst burst)
    {
        WriteHeaderOnce();
        rows.WriteLine(
            Invariant($"{burst.Sample},{burst.Decision.Message},{Tenths(burst.OffsetHz)},{Tenths(burst.SnrDb)},")
                + Invariant($"{Tenths(burst.LevelDb)},{burst.Decision.Confidence},{(burst.Decision.Erased ? 1 : 0)}")
                + (hasIndex ? Invariant($",{burst.Index:F3}") : "")
        );
    }

    public void Flush() => rows.Flush();

    public void Complete()
    {
        WriteHeaderOnce();
        Flush();
    }

    /// <summary>A number with one decimal. Adding 0 turns −0 into 0.</summary>
    public static string Tenths(double value) => Invariant($"{Math.Round(value, 1) + 0.0:F1}");

    // The header waits for the first row or the end, so that a refused capture prints nothing.
    private void WriteHeaderOnce()
    {
        if (!hasHeader)
            rows.WriteLine(hasIndex ? Header + ",index" : Header);
        hasHeader = true;
    }
}
