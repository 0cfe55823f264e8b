using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>Compatibility of the current C with the first release's C, which is kept in tests/golden/c-v1.</summary>
public class ReleaseTests
{
    [Theory]
    [InlineData("15x24")]
    [InlineData("linear 15x128")]
    [InlineData("linear, wide")]
    public void New_tables_work_under_the_released_codec(string shape)
    {
        Codebook book = FirmwareBuild.Shapes[shape]();
        using var build = new FirmwareBuild(book);
        Overlay(build, "codec");
        TestHarness.Verify(book, build.Make(), count: 50).Expect(Verdict.Pass);
    }

    [Theory]
    [InlineData("example")]
    [InlineData("grouped")]
    public void Released_tables_work_under_the_new_codec(string name)
    {
        var book = Codebook.Parse(File.ReadAllText(Repository.PathOf($"tests/golden/{name}-v1.json")));
        using var build = new FirmwareBuild(book);
        Overlay(build, $"{name}-tables");
        TestHarness.Verify(book, build.Make("-O0 -Wundef"), count: 50).Expect(Verdict.Pass);
    }

    [Theory]
    [InlineData("15x24")]
    [InlineData("linear 18x1024")]
    public void A_released_svc_dut_still_builds_and_passes(string shape)
    {
        Codebook book = FirmwareBuild.Shapes[shape]();
        using var build = new FirmwareBuild(book);
        Overlay(build, "codec", "svc_dut.c");
        TestHarness.Verify(book, build.Make("-O1"), count: 50).Expect(Verdict.Pass);

        // Without optimisation, the released svc_dut.c copies a struct with memcpy, so the board must provide memcpy.
        Shell.Require("arm-none-eabi-gcc");
        build.Run("make", "BOARD=cortex-m0", "CFLAGS=-O0 -Werror");
    }

    [Fact]
    public void The_released_codec_reads_new_tables_from_an_AVRs_flash()
    {
        Shell.Require("avr-gcc", "qemu-system-avr");
        Codebook book = FirmwareBuild.Shapes["linear 15x128"]();
        using var build = new FirmwareBuild(book);
        Overlay(build, "codec");
        build.Run("make", "BOARD=avr", "CFLAGS=-O2 -Werror");
        Assert.Matches("[Tt] svc_matrix", build.Run("avr-nm", "svc-agent-avr.elf").Output);
    }

    private static void Overlay(FirmwareBuild build, string folder, string pattern = "*")
    {
        foreach (string file in Directory.GetFiles(Repository.PathOf($"tests/golden/c-v1/{folder}"), pattern))
            build.Write(Path.GetFileName(file), File.ReadAllText(file));
    }
}
