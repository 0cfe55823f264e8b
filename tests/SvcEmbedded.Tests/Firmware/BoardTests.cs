using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Firmware;

public class BoardTests
{
    private static readonly string[] UsualShapes = ["15x24", "33 chips, wide", "grouped 15x128", "linear 15x128"];

    private static readonly string[] ShapesTooLargeForAvr = ["256 chips", "65 chips, 10 soft bits"];

    // 65,536 messages take too long on an emulated UART.
    public static TheoryData<string, string> Cases =>
        [
            .. from board in Board.All
            from shape in TestHarness.SoakFactor > 1 ? FirmwareBuild.Shapes.Keys : UsualShapes
            where !shape.StartsWith("16 bits", StringComparison.Ordinal)
            where board.Name != "avr" || !ShapesTooLargeForAvr.Contains(shape)
            select (board.Name, shape),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_firmware_is_bit_exact_through_the_emulated_UART(string name, string shape)
    {
        Require(Board.Find(name));
        Codebook book = FirmwareBuild.Shapes[shape]();
        VerificationResult result = TestHarness
            .VerifySubset(
                book,
                TargetKinds.Parse($"qemu:{name}", book),
                count: 32,
                seeded: 300 + (10 * TestHarness.SoakFactor)
            )
            .Expect(Verdict.Pass);
        bool hasRoomForBlind = name != "avr" || book.Chips <= 36;
        Assert.Equal(hasRoomForBlind ? OperationSpec.All : OperationSpec.All.Except([Operation.Blind]), result.Tested);
    }

    [Fact]
    public void A_codebook_too_large_for_a_board_is_refused_with_the_sizes()
    {
        Require(Board.Find("avr"));
        using var work = new Workspace();
        string error = work.Svce("verify", work.Save(TestCodebooks.Colex(5, 256)), "--target", "qemu:avr")
            .Expect(2)
            .Error;
        Assert.Matches(
            @"has 32768 bytes of flash and 2048 bytes of RAM.* takes \d+ bytes of flash and \d{4} bytes of RAM",
            error
        );
    }

    [Fact]
    public void A_missing_tool_is_named_with_how_to_install_it()
    {
        using var work = new Workspace();
        string[] args = ["verify", work.Save(TestCodebooks.Colex(8, 15)), "--target", "qemu:rv32"];
        RunResult run = Shell
            .Finish(Shell.Start(work.Root, Shell.Svce, args, new Dictionary<string, string> { ["PATH"] = "" }))
            .Expect(3);
        Assert.Matches(
            "needs .*riscv64-unknown-elf-gcc.*qemu-system-riscv32.*apt install .*gcc-riscv64-unknown-elf",
            run.Error
        );
    }

    [Theory]
    [InlineData("HUP", 130)]
    [InlineData("KILL", 137)]
    public void QEMU_and_its_folder_end_with_svce(string signal, int status)
    {
        Require(Board.Find("cortex-m0"));
        Assert.SkipUnless(OperatingSystem.IsLinux(), "it reads /proc");
        using var work = new Workspace();
        work.Save(TestCodebooks.Colex(2, 4));
        string temporary = Directory.CreateDirectory(work["tmp"]).FullName;
        bool IsQemuRunning() =>
            work.Run("bash", "-c", "grep -qsF -f <(echo $PWD/tmp/svce-) /proc/[0-9]*/cmdline").Status == 0;
        const string Verify = "svce verify book.json --target qemu:cortex-m0 --seeded 10000000 --raw-log log";
        using var svce = new BackgroundProcess(
            work,
            "env",
            ["--default-signal=HUP", $"TMPDIR={temporary}", .. Verify.Split(' ')]
        );
        BackgroundProcess.WaitUntil(() => new FileInfo(work["log"]) is { Exists: true, Length: > 0 });
        Assert.True(IsQemuRunning());
        Assert.Single(Directory.GetDirectories(temporary));

        svce.Signal(signal);
        svce.Finish().Expect(status);
        BackgroundProcess.WaitUntil(() => !IsQemuRunning());
        Assert.Empty(Directory.GetDirectories(temporary));
    }

    private static void Require(Board board) => Shell.Require("make", board.Toolchain + "gcc", board.Qemu);
}
