using System.Text;
using System.Text.Json.Nodes;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Tests.SampleFiles;

public sealed class SigMfAnnotationsTests : IDisposable
{
    private const string Meta = "out.sigmf-meta";
    private const int Samples = 50;
    private const int WavHeaderBytes = 44;

    private readonly Workspace work = new();

    public SigMfAnnotationsTests()
    {
        double[] values = [.. Enumerable.Range(0, 2 * Samples).Select(i => 0.5 * Math.Sin(i))];
        foreach (string name in new[] { "a.wav", "a.cs16", "a.sigmf" })
            new CaptureWriter(Workspace.Writer, work[name], SampleFormat.Int16).Write(
                8000,
                Samples,
                [values],
                ([], "")
            );
    }

    public void Dispose() => work.Dispose();

    [Fact]
    public void A_users_notes_on_the_same_recording_are_kept_and_only_our_marks_are_replaced()
    {
        work.Write(Meta, Noted("a.wav"));
        Annotate("a.wav");
        Assert.Null(Annotate("a.wav"));
        JsonNode root = JsonNode.Parse(work.Read(Meta))!;
        Assert.Equal("Ada", (string?)root["global"]!["core:author"]);
        Assert.Equal(["burst", "mine"], root["annotations"]!.AsArray().Select(mark => (string?)mark!["core:label"]));
        Assert.Equal(868e6 - 100, (double)root["annotations"]![0]!["core:freq_lower_edge"]!);
    }

    [Theory]
    [InlineData("a.cs16", false, "which is another recording")]
    [InlineData("a.wav", true, "which may be another recording")]
    public void A_users_notes_on_another_recording_are_refused(string capture, bool isPipe, string cause)
    {
        work.Write(Meta, Noted("a.wav"));
        AssertRefused(capture, isPipe, cause);
    }

    [Fact]
    public void The_only_description_of_a_data_file_and_a_file_of_another_kind_are_refused()
    {
        Annotate("a.cs16", isPipe: true);
        work.Write("out.sigmf-data", "1234");
        AssertRefused("a.wav", isPipe: false, "'out.sigmf-data', which is another recording");
        work.Write(Meta, "my notes");
        AssertRefused("a.wav", isPipe: false, "cannot be added to");
    }

    [Fact]
    public void Our_own_earlier_output_is_replaced()
    {
        Annotate("a.wav");
        Annotate("a.cs16");
        Assert.Equal("a.cs16", (string?)JsonNode.Parse(work.Read(Meta))!["global"]!["core:dataset"]);
    }

    [Theory]
    [InlineData("a.sigmf", false)]
    [InlineData("a.wav", true)]
    public void Samples_that_are_in_no_file_of_their_own_draw_a_warning_each_time(string capture, bool isPipe)
    {
        Annotate(capture, isPipe);
        Assert.EndsWith("out.sigmf-data.", Annotate(capture, isPipe), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, "")]
    [InlineData(40, "")]
    [InlineData(4 * Samples, "LIST\u0004\0\0\0INFO")]
    public void The_metadata_of_a_WAV_file_covers_all_its_samples_and_nothing_else(byte statedBytes, string chunk)
    {
        byte[] wav = [.. File.ReadAllBytes(work["a.wav"]), .. Encoding.ASCII.GetBytes(chunk)];
        wav[WavHeaderBytes - 4] = statedBytes;
        File.WriteAllBytes(work["a.wav"], wav);
        Annotate("a.wav");
        using Capture capture = SigMfFile.OpenPair(work[Meta], Assert.Fail);
        Assert.Equal((WavHeaderBytes, 4 * Samples), (capture.Layout.HeaderBytes, capture.Layout.StatedBytes));
    }

    [Fact]
    public void Metadata_as_large_as_that_of_300000_bursts_is_read()
    {
        byte[] text = new byte[70 << 20];
        Array.Fill(text, (byte)' ');
        Encoding.ASCII.GetBytes(Noted("a.wav")).CopyTo(text, 0);
        Assert.Equal("a.wav", SigMfMetadata.Read(new MemoryStream(text)).Dataset);
    }

    private static string Noted(string dataset) =>
        $$"""
            {
              "global": {"core:datatype": "ci16_le", "core:dataset": "{{dataset}}", "core:author": "Ada"},
              "captures": [{"core:sample_start": 0, "core:frequency": 868e6, "core:header_bytes": 44}],
              "annotations": [{"core:sample_start": 30, "core:label": "mine"}]
            }
            """;

    private void AssertRefused(string capture, bool isPipe, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Annotate(capture, isPipe)).Message,
            StringComparison.Ordinal
        );

    /// <summary>Marks one burst in a capture, as receive does, and returns the warning.</summary>
    private string? Annotate(string name, bool isPipe = false)
    {
        using var input = new PeekableStream(File.OpenRead(work[name]));
        SampleFormat? format = name == "a.cs16" ? SampleFormat.Int16 : null;
        using Capture capture = CaptureFile.Open(input, isPipe ? "-" : work[name], format, Assert.Fail);
        var annotations = new SigMfAnnotations(capture.Layout, SampleRate: 8000, Generator: "test");
        string? warning = annotations.CheckPath(work[Meta]);
        annotations.Save(Workspace.Writer, work[Meta], [new Annotation(5, 10, -100, 100, "burst", Comment: null)]);
        return warning;
    }
}
