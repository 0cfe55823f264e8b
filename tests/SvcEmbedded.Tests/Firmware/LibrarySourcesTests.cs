namespace SvcEmbedded.Tests.Firmware;

/// <summary>verify and footprint on a library folder that its user has edited.</summary>
public sealed class LibrarySourcesTests : IDisposable
{
    private const string Encoder = "my lib/src/up_encode.c";
    private const string Return = "return (up_support)";

    private static readonly string[] Sources = ["book.json", "--sources", "my lib"];
    private static readonly string[] Verify = ["verify", .. Sources, "--target", "qemu:cortex-m4", "--timeout", "120"];
    private static readonly string[] Footprint =
    [
        "footprint",
        .. Sources,
        "--board",
        "cortex-m0",
        "--function",
        "encode",
    ];

    private readonly Workspace work = new();

    public LibrarySourcesTests()
    {
        Shell.Require("make", "arm-none-eabi-gcc", "qemu-system-arm");
        work.Svce("emit", work.Save(TestCodebooks.Colex(3, 5)), "--format", "library", "--prefix", "up", "-o", "my lib")
            .Expect(0);
    }

    [Fact]
    public void Verify_builds_the_librarys_own_files_and_leaves_nothing_there()
    {
        work.Write("my lib/src/extra.c", "unsigned fix(unsigned a);\nunsigned fix(unsigned a) { return a; }\n");
        BeforeReturn("{ extern unsigned fix(unsigned); a = fix(a); }");
        string[] before = Directory.GetFileSystemEntries(work["my lib"], "*", SearchOption.AllDirectories);
        work.Svce([.. Verify, "--require", "all,fifo"]).Expect(0);
        Assert.Equal(before, Directory.GetFileSystemEntries(work["my lib"], "*", SearchOption.AllDirectories));
        work.Svce(Footprint).Expect(0);

        // A library from before fifo builds too.
        work.Bash("sed -i 's/_encode_fifo/_other/; s/_FIFO_BYTES/_OTHER_BYTES/g' my*/src/*").Expect(0);
        BeforeReturn("b ^= message == 7;");
        work.Svce(Verify).Expect(1);
        File.Delete(work[Encoder]);
        work.Svce(Verify).Expect(3);
    }

    [Fact]
    public void Footprint_claims_every_input_only_for_svces_own_sources()
    {
        Assert.Contains("for every input", work.Svce(Footprint).Expect(0).Output, StringComparison.Ordinal);
        BeforeReturn("for (volatile unsigned n = message == 77 ? 100000 : 1; n != 0; n--) {}");
        string output = work.Svce(Footprint).Expect(0).Output;
        Assert.DoesNotContain("every input", output, StringComparison.Ordinal);
        Assert.Contains("NOT proved", output, StringComparison.Ordinal);
        Assert.False((bool)work.Svce([.. Footprint, "--json"]).Expect(0).Json["worstHoldsForEveryInput"]!);
    }

    [Fact]
    public void Footprint_names_a_function_that_does_not_return()
    {
        BeforeReturn("for (volatile unsigned n = 1; n != 0;) {}");
        Assert.Contains("up_encode did not return", work.Svce(Footprint).Expect(3).Error, StringComparison.Ordinal);
    }

    public void Dispose() => work.Dispose();

    private void BeforeReturn(string code) =>
        work.Write(Encoder, work.Read(Encoder).Replace(Return, $"{code}\n{Return}", StringComparison.Ordinal));
}
