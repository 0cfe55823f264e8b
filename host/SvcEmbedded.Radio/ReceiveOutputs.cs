using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Receiving;
using SvcEmbedded.SampleFiles;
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
        OutputFile.RefuseOverwritingInputs(Annotations, book, SigMfFile.IsPair(capture) ? SigMfFile.DataPathOf(capture) : capture);
        CheckCanCreate(Annotations);
        CheckCanCreate(Plot);
    }

    /// <summary>
    /// Receives a capture and writes them all. A stop ends the capture early, and they are still written.
    /// </summary>
    public void Write(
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

        List<Annotation> marks = [];
        var plot = new PlotSink(settings.Waveform, book.Chips);
        PowerHistory? envelope = null;
        OutputFile.Write(Rows, stream =>
        {
            var rows = new ByteWriter(stream);
            bool hasHeader = false;

            // The header waits for the first row or the end, so a refused capture prints nothing.
            void Start()
            {
                if (!hasHeader)
                    rows.WriteLine(BurstText.Header);
                hasHeader = true;
            }

            void Found(Burst burst)
            {
                Start();
                rows.WriteLine(BurstText.Row(burst));
                plot.Add(burst);
                if (Annotations is not null)
                    marks.Add(BurstText.Annotation(burst, settings.Waveform, book.Chips));
            }

            var reception = new CaptureReceiver(book, settings, capture, note);
            envelope = InputFile.WithFileName(path, () => reception.Run(Found, rows.Flush, stop));
            if (!hasHeader)
            {
                note(
                    $"No burst was found within {settings.MaxOffsetHz:0.#} Hz of the frequency that was searched. "
                        + "If there should be one, check the codebook and both rates, and raise --max-offset."
                );
            }

            Start();
            rows.Flush();
        });

        // The reader of the rows has had enough, and the rest of the capture is unread.
        if (envelope is null)
            return;
        if (Annotations is not null)
            OutputFile.WriteText(Annotations, metadata.Format(Annotations, marks));
        if (Plot is not null)
            OutputFile.WriteText(Plot, plot.ToSvg(Path.GetFileName(InputFile.DisplayName(path)), envelope));
    }

    /// <summary>A live capture cannot be run again, so a file that is written after it is tried before it.</summary>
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
