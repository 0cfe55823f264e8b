using System.Text;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Tests.Files;

public sealed class InputFileTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("UTF-8")]
    [InlineData("UTF-16LE")]
    [InlineData("UTF-16BE")]
    [InlineData("UTF-32LE")]
    [InlineData("UTF-32BE")]
    public void Text_that_iconv_wrote_is_read_with_or_without_its_mark(string encoding)
    {
        Shell.Require("iconv");
        string text = string.Concat(Enumerable.Repeat("\u22121;\u77E9\u9635 \U0001F4E1\r\n", 9000));
        foreach (string mark in new[] { "", "\uFEFF" })
        {
            work.Run("iconv", "-f", "UTF-8", "-t", encoding, "-o", "out", work.Write("in", mark + text)).Expect(0);
            using TextReader reader = InputFile.OpenText(work["out"]);
            Assert.Equal(text, reader.ReadToEnd());
            Assert.Equal(text, InputFile.ReadText(work["out"], 1 << 20));
        }
    }

    [Fact]
    public void The_size_limit_is_exact()
    {
        work.Write("f", new string('x', 1 << 16));
        Assert.Equal(1 << 16, InputFile.ReadBytes(work["f"], 1 << 16).Length);
        Assert.Contains(
            "limit of 65535 bytes",
            Assert.Throws<InputException>(() => InputFile.ReadBytes(work["f"], 65535)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_codebook_survives_an_editor_and_a_pipe()
    {
        Codebook book = TestCodebooks.Colex(8, 15);
        File.WriteAllText(
            work["book.json"],
            "// ours\n" + book.ToJson().Replace("  ", "\t", StringComparison.Ordinal).ReplaceLineEndings("\r\n"),
            Encoding.Unicode
        );
        Assert.Contains(
            book.Fingerprint,
            work.Bash("svce emit <(cat book.json) --format mem -o -").Expect(0).Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Lines_are_numbered_alike_whatever_ends_them()
    {
        var reader = new LineReader(new StringReader("a\r\nb\r\rc\n\nd"), () => { });
        List<string> lines = [];
        while (reader.TryRead(out Memory<char> line))
            lines.Add($"{reader.LineNumber}{line}");
        Assert.Equal(["1a", "2b", "3", "4c", "5", "6d"], lines);
    }
}
