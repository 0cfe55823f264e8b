using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Radio.Output;

/// <summary>Writes each row as soon as it is known. If the output fails, that row and later ones are logged.</summary>
internal sealed class RowSink : IBurstSink, IDisposable
{
    private const int MaxHeaderChars = 1 << 16;

    private readonly RowFormat format;
    private readonly LineOutput output;
    private readonly RepeatMerger? merger;
    private readonly Func<Burst, Row> locate;
    private readonly Action<string> log;
    private InputException? failure;

    /// <param name="output">Where the rows go. It is disposed with the sink.</param>
    /// <param name="format">Their format.</param>
    /// <param name="repeatSamples">The time of --repeats in samples, or null.</param>
    /// <param name="locate">Gives a burst its time and its centre frequency.</param>
    /// <param name="log">Takes the lines that the output could not.</param>
    public RowSink(
        LineOutput output,
        RowFormat format,
        double? repeatSamples,
        Func<Burst, Row> locate,
        Action<string> log
    )
    {
        this.output = output;
        this.format = format;
        this.locate = locate;
        this.log = log;
        merger = repeatSamples is double window ? new RepeatMerger(window, Write) : null;
    }

    /// <summary>Whether the output has been begun, and so has replaced an old file.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>Whether the output takes no more rows: it has failed, or its reader has gone.</summary>
    public bool HasEnded => failure is not null || output.IsClosed;

    /// <summary>Refuses to add to a file that holds anything but rows of this format.</summary>
    public static void CheckCanAppend(string path, RowFormat format, Action<string> warn)
    {
        if (new FileInfo(Paths.Resolve(path)) is not { Exists: true, Length: > 0 })
            return;
        using Stream file = InputFile.Open(path);
        var start = new byte[MaxHeaderChars];
        int count = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        string line = OutputFile.Utf8.GetString(start, 0, count).TrimStart('\uFEFF').Split('\n')[0].TrimEnd('\r');
        if (format.IsJson ? !line.StartsWith("{\"", StringComparison.Ordinal) : line + "\n" != format.Header)
        {
            string expected = format.IsJson ? "a row of JSON" : $"the header {format.Header.TrimEnd()}";
            throw new InputException(
                $"cannot append to {path}: it starts with {Phrases.Quote(line)}, not with {expected}. "
                    + "Give the options that wrote it, or another file"
            );
        }

        if (LineOutput.EndsInsideLine(file))
            warn($"The last line of {path} may be cut short. It stays, and the new rows start on a line of their own.");
    }

    /// <summary>Writes the header, if that has not been done.</summary>
    public void Begin()
    {
        if (!HasBegun)
            Write("");
    }

    public void Add(Burst burst)
    {
        if (merger is null)
        {
            Write(locate(burst));
            return;
        }

        Begin();
        merger.Add(locate(burst));
    }

    /// <summary>Notes that no more bursts will come from before a sample.</summary>
    public void Advance(double sample) => merger?.Advance(sample);

    public void Complete()
    {
        Begin();
        Advance(double.PositiveInfinity);
        if (failure is not null)
            throw failure;
    }

    public void Dispose() => output.Dispose();

    private void Write(Row row) => Write(format.Line(row));

    private void Write(string lines)
    {
        HasBegun = true;
        try
        {
            if (failure is null)
                output.Write(lines);
            else
                log(lines);
        }
        catch (InputException error)
        {
            failure = new InputException($"{error.Message}. Any rows that it lacks are above, on standard error");
            log(format.Header + lines);
        }
    }
}
