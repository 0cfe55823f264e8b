using System.Diagnostics;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Tests.Files;

public sealed class OutputFileTests : IDisposable
{
    private const string Emit = "svce emit book.json --format csv -o";

    private readonly Workspace work = new();
    private readonly string csv;

    public OutputFileTests()
    {
        Codebook book = TestCodebooks.Colex(4, 8);
        work.Save(book);
        csv = Import.Matrices.Lines(Import.Matrices.Rows(book.Matrix));
    }

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData($"{Emit} -")]
    [InlineData($"{Emit} >(cat); wait $!")]
    [InlineData($"mkfifo p; cat p & {Emit} p; wait; test -p p")]
    [InlineData($"echo old > real; ln -s real link; {Emit} link; test -L link; cat real")]
    [InlineData($"mkdir d; ln -s ../real d/link; {Emit} d/link; test -L d/link; cat real")]
    [InlineData($"echo old > f; chmod 640 f; {Emit} f; test $(stat -c %a f) = 640; cat f")]
    [InlineData($"echo old > f; {{ {Emit} /dev/stdout; echo end; }} >> f; grep -vx -e old -e end f; grep -qx old f")]
    [InlineData($"f=new/folder/$(printf %0250d 0); {Emit} $f; cat $f")]
    public void Pipes_links_modes_and_redirections_are_respected(string script) =>
        Assert.Equal(csv, work.Bash(script).Expect(0).Output);

    [Fact]
    public void A_device_is_written_in_place_and_a_full_one_is_reported()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux has /dev/full");
        work.Bash($"{Emit} /dev/null; test -c /dev/null").Expect(0);
        Assert.Contains(
            "cannot write /dev/full: No space left",
            work.Bash($"{Emit} /dev/full").Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "cannot write standard output: No space left",
            work.Bash($"{Emit} - > /dev/full").Expect(2).Error,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData($"{Emit} ./book.json")]
    [InlineData($"ln -s . here; {Emit} here/book.json")]
    [InlineData("ln -s book.json link; svce import link -o book.json")]
    [InlineData("svce import - -o book.json < book.json")]
    [InlineData("svce encode book.json --all -o book.json")]
    [InlineData("cp book.json other.json; svce decode other.json book.json -o book.json")]
    public void No_command_overwrites_its_input(string script)
    {
        string before = work.Read("book.json");
        Assert.Contains("would overwrite the input", work.Bash(script).Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal(before, work.Read("book.json"));
    }

    [Theory]
    [InlineData($"{Emit} ''", "name of the output is empty")]
    [InlineData($"{Emit} .", "it is a folder")]
    [InlineData($"{Emit} new/", "it is a folder")]
    [InlineData($"{Emit} book.json/f", "is not a folder")]
    [InlineData($"ln -s a b; ln -s b a; {Emit} a", "symbolic links")]
    public void A_path_that_cannot_be_a_file_is_refused(string script, string cause) =>
        Assert.Contains(cause, work.Bash(script).Expect(2).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("d")]
    [InlineData("d/f")]
    public void A_read_only_folder_or_file_is_left_whole(string locked)
    {
        // Root ignores file modes unless it drops CAP_DAC_OVERRIDE.
        string user = Environment.IsPrivilegedProcess ? "setpriv --bounding-set=-dac_override" : "";
        Shell.Require(Environment.IsPrivilegedProcess ? ["setpriv"] : []);
        work.Write("d/f", "old");
        RunResult result = work.Bash($"chmod a-w {locked}; trap 'chmod u+w {locked}' EXIT; {user} {Emit} d/f")
            .Expect(2);
        Assert.Equal("svce: error: cannot write d/f: permission denied\n", result.Error);
        Assert.Equal("old", work.Read("d/f"));
    }

    [Fact]
    public void A_file_that_outgrows_its_quota_leaves_the_old_file_and_nothing_else()
    {
        // The runtime maps its code through a file unless told not to, and that file is past the quota too.
        work.Write("d/f", "old");
        RunResult result = work.Bash(
                "trap '' XFSZ; ulimit -f 1; DOTNET_EnableWriteXorExecute=0 svce encode book.json --all -o d/f"
            )
            .Expect(2);
        Assert.Contains("cannot write d/f: the file is too large", result.Error, StringComparison.Ordinal);
        Assert.Equal(["old"], Directory.GetFiles(work["d"]).Select(File.ReadAllText));
    }

    [Fact]
    public void A_disk_that_fills_leaves_the_old_file_and_nothing_else()
    {
        work.Write("d/f", "old");
        static void FillDisk(Stream stream)
        {
            stream.Write(new byte[100_000]);
            throw new IOException("No space left on device");
        }

        Assert.Throws<InputException>(() => Workspace.Writer.Write(work["d/f"], FillDisk));
        Assert.Equal(["old"], Directory.GetFiles(work["d"]).Select(File.ReadAllText));
    }

    [Fact]
    public async Task A_signal_in_mid_write_leaves_the_old_file_and_nothing_else()
    {
        work.Write("d/f", "old");
        Process process = Shell.Start(work.Root, Shell.Svce, ["decode", "book.json", "-", "-o", "d/f"]);
        while (Directory.GetFiles(work["d"]).Length == 1 && !process.HasExited)
            await Task.Delay(10, TestContext.Current.CancellationToken);
        work.Bash($"kill -TERM {process.Id}").Expect(0);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);
        Shell.Finish(process).Expect(130);
        Assert.Equal(["old"], Directory.GetFiles(work["d"]).Select(File.ReadAllText));
    }
}
