using System.Diagnostics;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Harness.Simulated;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Tests.Firmware;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Tests.Harness;

/// <summary>
/// Faults that real test setups have (line translation, small buffers, bootloaders), in simulated time.
/// </summary>
public class BenchTests
{
    private const string MegaBootloader =
        "/usr/share/arduino/hardware/arduino/avr/bootloaders/stk500v2/stk500boot_v2_mega2560.hex";

    private static readonly Codebook Book = TestCodebooks.Colex(6, 15);

    [Theory]
    [InlineData("cr-to-lf", "byte 0d (CR) can reach the device", "CR is turned into LF")]
    [InlineData("xon-xoff", "byte 11 (XON) or 13 (XOFF) can reach the device", "flow control")]
    [InlineData("frame=64", "a frame of 64 bytes but not one of 65", "buffer")]
    [InlineData("frame=132", "a frame of 132 bytes but not one of 133", "buffer")]
    [InlineData("cr-to-lf,flip=0.001", "byte 0d (CR) can reach", "raw")]
    [InlineData("mute=300", "after 300 answers nothing came any more", "link is dead")]
    public void What_the_unanswered_requests_have_in_common_is_named(string faults, string finding, string cure)
    {
        string error = TestHarness.Loopback(Book, faults).Expect(Verdict.Error).Error!;
        Assert.Contains(finding, error, StringComparison.Ordinal);
        Assert.Contains(cure, error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_byte_that_is_lost_on_the_way_back_is_named()
    {
        var device = new SimulatedDevice(Book, SimulatedDevice.MakeHello(Book, lacks: [], window: 0));
        byte lost = new byte[] { 0x11, 0x13 }.First(value => !Convert.FromHexString(Book.Fingerprint).Contains(value));
        var link = new ScriptedLink(device, reply => [reply])
        {
            Damage = wire => [.. wire.Where(value => value != lost)],
        };
        string error = TestHarness.Verify(Book, new Target("", (_, _) => link), settings: new LinkSettings()).Error!;
        Assert.Matches($@"byte {lost:x2} \(XO(N|FF)\) can come back from the device", error);
    }

    [Fact]
    public void A_device_that_drops_one_operation_does_not_get_its_link_blamed()
    {
        var device = new SimulatedDevice(Book, SimulatedDevice.MakeHello(Book, lacks: [], window: 0));
        var link = new ScriptedLink(device, reply =>
            reply.Type == ((int)Operation.Mmp | Frame.ReplyBit) ? [] : [reply]
        );
        string error = TestHarness.Verify(Book, new Target("", (_, _) => link), settings: new LinkSettings()).Error!;
        Assert.Matches(@"\(mmp, .*so the link works", error);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(5)]
    [InlineData(9.5)]
    public void A_device_that_boots_within_the_timeout_is_still_met(double seconds) =>
        TestHarness.Loopback(Book, $"boot={seconds},transmit-only").Expect(Verdict.Pass);

    [Fact]
    public void An_Arduino_Mega_gets_past_its_real_bootloader_with_default_options()
    {
        Shell.Require("cc", "make", "avr-gcc");
        if (!File.Exists(MegaBootloader) || !Directory.Exists("/usr/include/simavr"))
            Shell.SkipAsMissing("arduino-core-avr with libsimavr-dev");
        Codebook book = TestCodebooks.Colex(4, 8);
        using var build = new FirmwareBuild(book);
        build.Run("make", "BOARD=avr", "BOARD_FLAGS=-mmcu=atmega2560 -DSVC_NO_PACKET", "TRANSMIT_ONLY=1");
        build.Run(
            "cc",
            "-O1",
            "-I/usr/include/simavr",
            Repository.PathOf("tests/mega_bench.c"),
            "-lsimavr",
            "-o",
            "mega"
        );
        var link = new SteppedLink(
            Shell.Start(build.Root, Path.Combine(build.Root, "mega"), [MegaBootloader, "svc-agent-avr.hex"])
        );
        TestHarness.Verify(book, new Target("mega", (_, _) => link), settings: new LinkSettings()).Expect(Verdict.Pass);

        // Check that the bootloader really delayed the connection.
        Assert.InRange(link.Now.TotalSeconds, 5, 10);
    }

    /// <summary>A link to the simulated Arduino Mega of tests/mega_bench.c, which runs only during reads.</summary>
    private sealed class SteppedLink(Process bench) : ILink
    {
        private readonly BinaryWriter commands = new(bench.StandardInput.BaseStream);
        private readonly BinaryReader answers = new(bench.StandardOutput.BaseStream);
        private readonly List<byte> unsent = [];

        public TimeSpan Now { get; private set; }

        public uint NewNonce() => 0x41424344;

        public void Write(ReadOnlySpan<byte> bytes) => unsent.AddRange(bytes);

        public byte[] Read(TimeSpan timeout)
        {
            commands.Write((int)timeout.TotalMicroseconds + 1);
            commands.Write(unsent.Count);
            commands.Write(unsent.ToArray());
            commands.Flush();
            unsent.Clear();
            Now = TimeSpan.FromMicroseconds(answers.ReadInt32());
            return answers.ReadBytes(answers.ReadInt32());
        }

        public void Dispose()
        {
            commands.Dispose();
            answers.Dispose();
            bench.WaitForExit();
            bench.Dispose();
        }
    }
}
