using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Radio;

/// <summary>The files that receive writes.</summary>
/// <param name="Rows">The CSV, which is written as the bursts come.</param>
/// <param name="Annotations">SigMF metadata, if it is wanted.</param>
/// <param name="Plot">An SVG plot, if it is wanted.</param>
internal sealed record ReceiveOutputs(string Rows, string? Annotations, string? Plot)
{
    private const string Generator = "svce receive";

    /// <summary>
    /// Refuses outputs that would overwrite an input or each other. A capture's metadata may be added to.
    /// </summary>
    public void Check(string book, string capture)
    {
        string?[] all = [Rows, Annotations, Plot];
        OutputFile.RefuseDuplicateOutputs(all);
        if (all.OfType<string>().Count(OutputFile.IsStandardOutput) > 1)
            throw new InputException("only one output can go to standard output: give the rows a file with -o");
        string[] inputs = [book, .. SigMfFile.FilesOf(capture)];
        OutputFile.RefuseOverwritingInputs(Rows, inputs);
        OutputFile.RefuseOverwritingInputs(Plot, inputs);
        OutputFile.RefuseOverwritingInputs(
            Annotations,
            book,
            SigMfFile.IsPair(capture) ? SigMfFile.DataPathOf(capture) : capture
        );
        CheckCanCreate(Annotations);
        CheckCanCreate(Plot);
    }

    /// <summary>
    /// Receives a capture and writes every output. A stop ends the capture early, and the outputs are still written.
    /// </summary>
    public void Write(
        OutputWriter writer,
        Codebook book,
        SearchSettings settings,
        string path,
        Capture capture,
        Action<string> note,
        CancellationToken stop
    )
    {
        foreach (string? output in (string?[])[Rows, Annotations, Plot])
            OutputFile.RefuseOverwritingInputs(output, capture.Layout.DataPath);
        var metadata = new SigMfAnnotations(capture.Layout, settings.Waveform.SampleRate, Generator);
        if (Annotations is not null && metadata.CheckPath(Annotations) is string doubt)
            note(doubt);

        Waveform waveform = settings.Waveform;
        List<IBurstSink> files = [];
        if (Annotations is not null)
        {
            void Save(List<Annotation> all) => writer.WriteText(Annotations, metadata.Format(Annotations, all));
            files.Add(new AnnotationSink(waveform, book.Chips, Save));
        }

        var history = new PowerHistory();
        if (Plot is not null)
        {
            string name = Path.GetFileName(InputFile.DisplayName(path));
            files.Add(new PlotSink(name, waveform, book.Chips, history, svg => writer.WriteText(Plot, svg)));
        }

        bool isComplete = false;
        writer.Write(Rows, stream =>
        {
            var rows = new CsvSink(stream, hasIndex: waveform.Modulation.Kind == ModulationKind.Msk);
            List<IBurstSink> sinks = [rows, .. files];
            var receiver = new CaptureReceiver(book, settings, capture, note);
            void Found(Burst burst) => sinks.ForEach(sink => sink.Add(burst));
            InputFile.WithFileName(path, () => receiver.Run(Found, Plot is null ? null : history, rows.Flush, stop));
            rows.Complete();
            isComplete = true;
        });

        // If the reader of the rows has closed its pipe, the rest of the capture is unread.
        if (isComplete)
            files.ForEach(sink => sink.Complete());
    }

    /// <summary>A live capture cannot be run again, so each output is tried before the capture starts.</summary>
    private static void CheckCanCreate(string? path)
    {
        if (path is null || OutputFile.IsStandardOutput(path) || File.Exists(path))
            return;
        OutputFile.TranslateErrors(path, () =>
        {
            if (Directory.Exists(path))
                throw new IOException("it is a folder");
            using var trial = new StagedFile(path);
            trial.Write(_ => { });
        });
    }
}
