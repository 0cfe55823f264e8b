using System.Security.Cryptography;
using System.Text;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Tests.Files;

public sealed class OutputFolderTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public void Untouched_output_is_replaced_even_after_a_crlf_checkout()
    {
        Write(FilesOfVersion("old"));
        foreach (string name in new[] { "out/a.h", "out/sub/b.c", "out/.svce-manifest" })
            work.Write(name, work.Read(name).ReplaceLineEndings("\r\n"));
        Assert.Empty(Changes(FilesOfVersion("old")));
        Write(FilesOfVersion("new"));
        Assert.Equal(["new a\n", "new b\n"], [work.Read("out/a.h"), work.Read("out/sub/b.c")]);
    }

    [Fact]
    public void An_edited_file_is_refused_by_name_and_nothing_is_written_until_forced()
    {
        Write(FilesOfVersion("old"));
        work.Write("out/sub/b.c", "my port\n");
        Assert.Contains(
            "b.c was edited",
            Assert.Throws<InputException>(() => Write(FilesOfVersion("new"))).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(["old a\n", "my port\n"], [work.Read("out/a.h"), work.Read("out/sub/b.c")]);
        Write(FilesOfVersion("new"), force: true);
        Assert.Equal("new b\n", work.Read("out/sub/b.c"));
    }

    [Fact]
    public void A_users_own_file_is_refused_where_it_is_in_the_way_and_left_alone_elsewhere()
    {
        work.Write("out/notes.txt", "mine");
        work.Write("out/a.h", "mine");
        Assert.Contains(
            "a.h is not on record",
            Assert.Throws<InputException>(() => Write(FilesOfVersion("new"))).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(2, Directory.GetFileSystemEntries(work["out"]).Length);
        File.Delete(work["out/a.h"]);
        Write(FilesOfVersion("new"));
        Assert.Equal("mine", work.Read("out/notes.txt"));
    }

    [Fact]
    public void Two_sets_of_files_share_a_folder()
    {
        Write(FilesOfVersion("old"));
        Write([GeneratedFile.FromText("other.h", "other\n")]);
        Write(FilesOfVersion("new"));
        Assert.Equal(["new a\n", "other\n"], [work.Read("out/a.h"), work.Read("out/other.h")]);
    }

    [Fact]
    public void A_file_that_is_up_to_date_keeps_its_time_stamp()
    {
        Write(FilesOfVersion("old"));
        File.SetLastWriteTimeUtc(work["out/a.h"], DateTime.UnixEpoch);
        Write(FilesOfVersion("old"));
        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(work["out/a.h"]));
    }

    [Fact]
    public void A_failure_at_the_last_file_leaves_the_folder_as_it_was()
    {
        Write(FilesOfVersion("old"));
        work.Write("out/blocked", "a file where a folder must go");
        string[] before = Listing();
        Assert.Throws<InputException>(() =>
            Write([
                .. FilesOfVersion("new"),
                GeneratedFile.FromText("x/y/z.c", ""),
                GeneratedFile.FromText("blocked/c.c", ""),
            ])
        );
        Assert.Equal(before, Listing());
        Assert.Equal("old a\n", work.Read("out/a.h"));
    }

    [Fact]
    public void An_interrupt_leaves_no_new_folder()
    {
        Assert.Throws<OperationCanceledException>(() =>
            OutputFolder.Write(
                work["out"],
                FilesOfVersion("new"),
                force: false,
                warn: _ => { },
                new CancellationToken(canceled: true)
            )
        );
        Assert.Empty(Listing());
    }

    [Fact]
    public void Line_ends_count_in_a_binary_file()
    {
        Write([new GeneratedFile("rom.bin", [0, 13, 10])]);
        Assert.Single(Changes([new GeneratedFile("rom.bin", [0, 10])]));
    }

    [Fact]
    public void A_digest_does_not_depend_on_where_the_writes_are_cut()
    {
        var random = new Random(1);
        byte[] alphabet = [.. "\r\r\r\n\n\naaa\0"u8];
        for (int trial = 0; trial < 2000; trial++)
        {
            byte[] bytes = random.GetItems(alphabet, random.Next(12));
            string text = Encoding.Latin1.GetString(bytes);
            string plain = text.Contains('\0') ? text : text.Replace("\r\n", "\n", StringComparison.Ordinal);
            List<byte[]> writes = [.. bytes.Chunk(1 + random.Next(4))];
            Assert.Equal(
                Convert.ToHexStringLower(SHA256.HashData(Encoding.Latin1.GetBytes(plain))),
                DigestStream.Of(
                    stream => writes.ForEach(part => stream.Write(part)),
                    cancel: TestContext.Current.CancellationToken
                )
            );
        }
    }

    [Fact]
    public void A_stored_file_of_600_MiB_is_compared_without_being_held()
    {
        const int Mebibytes = 600;
        Directory.CreateDirectory(work["out"]);
        using (FileStream sparse = File.Create(work["out/big"]))
            sparse.SetLength((long)Mebibytes << 20);
        var zeros = new byte[1 << 20];
        var big = new StreamedFile("big", stream =>
            Enumerable.Repeat(zeros, Mebibytes).ToList().ForEach(part => stream.Write(part))
        );

        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Empty(Changes([big]));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
    }

    [Fact]
    public void A_stream_that_fails_half_way_leaves_the_folder_as_it_was()
    {
        Write(FilesOfVersion("old"));
        string[] before = Listing();
        var broken = new StreamedFile("big", stream =>
        {
            stream.Write("half"u8);
            throw new IOException("the disk is full");
        });
        Assert.Throws<InputException>(() => Write([.. FilesOfVersion("new"), broken]));
        Assert.Equal(before, Listing());
        Assert.Equal("old a\n", work.Read("out/a.h"));
    }

    [Fact]
    public void Force_keeps_each_edit_under_a_name_of_its_own()
    {
        Write(FilesOfVersion("old"));
        foreach (string edit in new[] { "first\r\n", "second" })
        {
            work.Write("out/sub/b.c", edit);
            Write(FilesOfVersion("new"), force: true);
        }

        Assert.Equal(["first\r\n", "second"], [work.Read("out/sub/b.c.1.bak"), work.Read("out/sub/b.c.2.bak")]);
        Assert.Empty(Directory.GetFiles(work["out"], "*.bak"));
    }

    [Fact]
    public void The_manifest_is_one_that_sha256sum_can_check()
    {
        Shell.Require("sha256sum");
        Write(FilesOfVersion("old"));
        Assert.Equal(
            "a.h: OK\nsub/b.c: OK\n",
            work.Bash("cd out; LC_ALL=C sha256sum --strict -c .svce-manifest").Expect(0).Output
        );
    }

    [Fact]
    public void A_stored_manifest_of_version_1_still_marks_files_as_ours()
    {
        work.Write("out/a.h", "old a\n");
        File.Copy(Repository.Golden("manifest-v1.txt"), work["out/.svce-manifest"]);
        Write(FilesOfVersion("new"));
        Assert.Equal("new a\n", work.Read("out/a.h"));
    }

    [Fact]
    public void Of_two_runs_that_both_found_the_folder_empty_the_second_writes_nothing()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        var late = FolderPlan.For(work["out"], FilesOfVersion("late"), cancel);
        Write(FilesOfVersion("early"));
        string[] before = Listing();
        Assert.Throws<InputException>(() => OutputFolder.Write(late, [], force: false, Assert.Fail, cancel));
        Assert.Equal(before, Listing());
        Assert.Empty(Changes(FilesOfVersion("early")));
    }

    [Fact]
    public void Two_runs_that_write_different_files_are_both_recorded()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        var late = FolderPlan.For(work["out"], [GeneratedFile.FromText("c.h", "c\n")], cancel);
        Write(FilesOfVersion("early"));
        OutputFolder.Write(late, [], force: false, Assert.Fail, cancel);
        Assert.Equal(["a.h", "c.h", "sub/b.c"], Manifest.Read(work["out"]).Digests.Keys);
    }

    [Fact]
    public void A_folders_lock_is_waited_for_and_leaves_no_file()
    {
        var cancelled = new CancellationToken(canceled: true);
        using (FolderLock.Take(work.Root, cancelled))
            Assert.Throws<OperationCanceledException>(() => FolderLock.Take(work.Root, cancelled));
        FolderLock.Take(work.Root, cancelled).Dispose();
        Assert.Empty(Listing());
    }

    [Theory]
    [InlineData("mkfifo out/a.h", true)]
    [InlineData("mkfifo pipe; ln -s ../pipe out/a.h", true)]
    [InlineData("touch out/a.h", false)]
    public void A_FIFO_is_neither_read_nor_replaced(string make, bool isSpecial)
    {
        work.Bash($"mkdir out; {make}").Expect(0);
        Assert.Equal(isSpecial, Changes(FilesOfVersion("new")).First().State == FileState.Special);
        Assert.Equal(isSpecial, Record.Exception(() => Write(FilesOfVersion("new"), force: true)) is InputException);
    }

    [Fact]
    public void A_check_names_each_FIFO_in_a_kit()
    {
        work.Save(TestCodebooks.Colex(2, 4));
        work.Bash("mkdir -p kit/{rom,firmware}; mkfifo kit/{codebook.json,rom/svc_rom.bin,firmware/Makefile}")
            .Expect(0);
        string report = work.Svce("generate", "book.json", "-o", "kit", "--check").Expect(1).Output;
        Assert.Equal(3, report.AsSpan().Count("is not a plain file"));
        report = work.Svce("generate", "-o", "kit", "--check").Expect(1).Output;
        Assert.Contains("codebook.json is not a plain file", report, StringComparison.Ordinal);
    }

    private static GeneratedFile[] FilesOfVersion(string name) =>
        [GeneratedFile.FromText("a.h", $"{name} a\n"), GeneratedFile.FromText("sub/b.c", $"{name} b\n")];

    private IEnumerable<PlannedFile> Changes(FolderFile[] files) =>
        FolderPlan.For(work["out"], files, TestContext.Current.CancellationToken).Changes;

    private void Write(FolderFile[] files, bool force = false) =>
        OutputFolder.Write(work["out"], files, force, warn: _ => { }, TestContext.Current.CancellationToken);

    private string[] Listing() =>
        [.. Directory.GetFileSystemEntries(work.Root, "*", SearchOption.AllDirectories).Order()];
}
