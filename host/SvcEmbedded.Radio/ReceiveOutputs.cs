using System.Runtime.ExceptionServices;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Radio;

/// <summary>
/// The outputs of receive. However a run ends, each gets all that was found until then. Only a capture that is refused
/// before the rows have begun leaves them as they were.
/// </summary>
/// <param name="Writer">Writes the files.</param>
/// <param name="Rows">The rows, which are written as the bursts come.</param>
/// <param name="Annotations">SigMF metadata, if it is wanted.</param>
/// <param name="Plot">An SVG plot, if it is wanted.</param>
/// <param name="Options">How the rows are written.</param>
internal sealed record ReceiveOutputs(
    OutputWriter Writer,
    string Rows,
    string? Annotations,
    string? Plot,
    RowSettings Options
)
{
    private const string Generator = "svce receive";

    /// <summary>Takes warnings.</summary>
    public required Action<string> Warn { get; init; }

    /// <summary>Takes the lines of rows that their output could not.</summary>
    public required Action<string> LogRows { get; init; }

    /// <summary>
    /// Refuses outputs that would overwrite an input or each other. A capture's metadata may be added to. A live
    /// capture cannot be run again, so each file is tried before the capture starts.
    /// </summary>
    public void Check(string book, string capture)
    {
        string?[] all = [Rows, Annotations, Plot];
        OutputFile.RefuseDuplicateOutputs(all);
        if (all.OfType<string>().Count(OutputFile.IsStandardOutput) > 1)
            throw new InputException("only one output can go to standard output: give the rows a file with -o");
        if (Options.Appends && OutputFile.IsStandardOutput(Rows))
            throw new InputException("--append needs a file: give -o");
        string[] inputs = [book, .. SigMfFile.FilesOf(capture)];
        OutputFile.RefuseOverwritingInputs(Rows, inputs);
        OutputFile.RefuseOverwritingInputs(Plot, inputs);
        OutputFile.RefuseOverwritingInputs(
            Annotations,
            book,
            SigMfFile.IsPair(capture) ? SigMfFile.DataPathOf(capture) : capture
        );
        foreach (string file in new[] { Annotations, Plot }.OfType<string>())
            Writer.CheckCanWrite(file);
    }

    /// <summary>Receives a capture and writes every output. A stop ends the capture early.</summary>
    public void Write(Codebook book, SearchSettings settings, CaptureSource source, CancellationToken stop)
    {
        void Note(string note) => Warn($"{InputFile.DisplayName(source.Path)}: {note}");
        foreach (string? output in (string?[])[Rows, Annotations, Plot])
            OutputFile.RefuseOverwritingInputs(output, source.Capture.Layout.DataPath);
        int chips = settings.BurstChips(book);
        PowerHistory? history = Plot is null ? null : new PowerHistory();
        using AnnotationSink? annotations = CreateAnnotations(source, settings.Waveform, chips, Note);
        using RowSink rows = CreateRows(book, settings, source);
        PlotSink? plot = CreatePlot(source, settings.Waveform, chips, history);
        List<IBurstSink> sinks = [.. new IBurstSink?[] { rows, annotations, plot }.OfType<IBurstSink>()];

        using var end = CancellationTokenSource.CreateLinkedTokenSource(stop);
        void Found(Burst burst) => sinks.ForEach(sink => sink.Add(burst));
        void Passed(double sample)
        {
            // A station's file appears once its samples have proved usable, even if no sender is on the air.
            if (source.Live is not null && sample > 0)
                rows.Begin();
            rows.Advance(sample);
            if (rows.HasEnded)
                end.Cancel();
        }

        var receiver = new CaptureReceiver(book, settings, source, Note);
        List<Exception> errors = [];
        Try(() => InputFile.WithFileName(source.Path, () => receiver.Run(Found, Passed, history, end.Token)), errors);
        if (errors.Count == 0 || rows.HasBegun)
            sinks.ForEach(sink => Try(sink.Complete, errors));
        if (end.IsCancellationRequested && !stop.IsCancellationRequested && sinks.Count > 1)
            Note($"The rows ended early, so the other outputs cover only its first {receiver.Samples} samples.");
        ThrowFirst(errors);
        if (!rows.HasEnded)
            receiver.Diagnose(isWhole: !stop.IsCancellationRequested);
    }

    private static void Try(Action action, List<Exception> errors)
    {
        try
        {
            action();
        }
        catch (Exception error)
        {
            errors.Add(error);
        }
    }

    private void ThrowFirst(List<Exception> errors)
    {
        foreach (Exception later in errors.Skip(1))
            Warn(later.Message);
        if (errors is [Exception first, ..])
            ExceptionDispatchInfo.Throw(first);
    }

    private RowSink CreateRows(Codebook book, SearchSettings settings, CaptureSource source)
    {
        var format = new RowFormat(Options, settings.Waveform, book.Mapping.Bits, settings.Packet);
        if (format.UnnamedBits is > 0 and int bits)
            Warn($"--fields counts in bits, and leaves out the last {bits}. If that is meant, end it with _:{bits}.");
        if (Options.Appends)
            RowSink.CheckCanAppend(Rows, format, Warn);
        var output = new LineOutput(Writer, Rows, format.Header, Options.Appends);
        return new RowSink(output, format, Options.RepeatSeconds * source.SampleRate, source.Locate, LogRows);
    }

    private AnnotationSink? CreateAnnotations(CaptureSource source, Waveform waveform, int chips, Action<string> note)
    {
        if (Annotations is null)
            return null;
        var metadata = new SigMfAnnotations(source.Capture.Layout, waveform.SampleRate, Generator);
        if (metadata.CheckPath(Annotations) is string doubt)
            note(doubt);
        return new AnnotationSink(waveform, chips, all => metadata.Save(Writer, Annotations, all));
    }

    private PlotSink? CreatePlot(CaptureSource source, Waveform waveform, int chips, PowerHistory? history)
    {
        if (Plot is null || history is null)
            return null;
        string name = Path.GetFileName(InputFile.DisplayName(source.Path));
        return new PlotSink(name, waveform, chips, history, svg => Writer.WriteText(Plot, svg));
    }
}
