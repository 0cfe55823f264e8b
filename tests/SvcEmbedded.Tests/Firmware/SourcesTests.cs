namespace SvcEmbedded.Tests.Firmware;

/// <summary>Builds from a user's own firmware folder, by --sources and by make.</summary>
public sealed class SourcesTests : IDisposable
{
    private readonly Workspace work = new();

    public SourcesTests() =>
        work.Svce(
                "emit",
                work.Save(TestCodebooks.Colex(3, 6)),
                "--format",
                "firmware",
                "--prefix",
                "up",
                "-o",
                "my kit/firmware"
            )
            .Expect(0);

    [Fact]
    public void An_edit_is_tested_with_sources_and_without_them_the_report_says_that_it_was_not()
    {
        Shell.Require("make", "arm-none-eabi-gcc", "qemu-system-arm");
        const string Dut = "my kit/firmware/up_dut.c";
        work.Write(
            Dut,
            work.Read(Dut)
                .Replace(
                    "return up_dut_decision->message;",
                    "return up_dut_decision->message ^ 1;",
                    StringComparison.Ordinal
                )
        );
        string[] before = Directory.GetFileSystemEntries(work["my kit/firmware"]);
        string[] verify = ["verify", "book.json", "--target", "qemu:cortex-m4", "--count", "0", "--timeout", "120"];

        Assert.Contains("fresh copy", work.Svce(verify).Expect(0).Output, StringComparison.Ordinal);
        RunResult edited = work.Svce([.. verify, "--sources", "my kit"]).Expect(1);
        Assert.DoesNotContain("fresh copy", edited.Output, StringComparison.Ordinal);
        Assert.Contains("--sources 'my kit'", edited.Error, StringComparison.Ordinal);
        Assert.Equal(before, Directory.GetFileSystemEntries(work["my kit/firmware"]));
    }

    [Theory]
    [InlineData("loopback", "my kit", "builds nothing")]
    [InlineData("qemu:avr", "nowhere", "must be a folder")]
    [InlineData("qemu:avr", ".", "has no *_agent.c")]
    public void Sources_that_cannot_be_what_is_tested_are_refused(string target, string sources, string cause)
    {
        string error = work.Svce("verify", "book.json", "--target", target, "--sources", sources).Expect(2).Error;
        Assert.Contains(cause, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("cortex-m0", 256 << 10)]
    [InlineData("cortex-m4", 4 << 20)]
    public void The_hex_file_of_a_Cortex_M_board_has_a_whole_vector_table(string board, int flashBytes)
    {
        Shell.Require("make", "arm-none-eabi-gcc", "srec_cat");
        work.Bash(
                $"cd my*/firmware; make BOARD={board}; srec_cat svc-agent-{board}.hex -intel -o ../../flash.bin -binary"
            )
            .Expect(0);
        byte[] flash = File.ReadAllBytes(work["flash.bin"]);
        int[] reserved = [7, 8, 9, 10, 13];
        foreach (int vector in Enumerable.Range(1, 16 + 32 - 1).Except(reserved))
        {
            int address = BitConverter.ToInt32(flash, 4 * vector);
            Assert.InRange(address, 4 * (16 + 32), Math.Min(flashBytes, flash.Length));
            Assert.True(int.IsOddInteger(address), "not Thumb code");
        }
    }

    public void Dispose() => work.Dispose();
}
