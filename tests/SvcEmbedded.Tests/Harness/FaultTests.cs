using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Simulated;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Tests.Harness;

/// <summary>The loopback keeps simulated time, so the times here do not depend on the machine.</summary>
public class FaultTests
{
    private static readonly Codebook Book = TestCodebooks.Colex(6, 15);
    private static readonly string[] FatalFaults = ["mute", "echo", "babble", "unplug"];

    [Theory]
    [InlineData("boot=3")]
    [InlineData("drop=0.002")]
    [InlineData("flip=0.002")]
    [InlineData("repeat=0.002")]
    [InlineData("late=0.1")]
    [InlineData("reset=40,boot=2")]
    [InlineData("buffer=64,window=2000")]
    [InlineData("buffer=0,flip=0.001")]
    public void A_good_device_passes_through_a_bad_link_and_the_trouble_is_counted(string faults)
    {
        VerificationResult result = TestHarness.Loopback(Book, faults, seeded: 1000).Expect(Verdict.Pass);
        Assert.True(faults == "boot=3" ? result.Link.BadFrames > 0 : result.Link.Retries > 0);
        Assert.Equal(faults.Contains("reset", StringComparison.Ordinal), result.Link.Resets > 0);
    }

    [Fact]
    public void A_slow_device_that_boots_during_the_silence_has_time_to_answer()
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        for (int seed = 0; seed < 20; seed++)
        {
            var bench = new SimulatedBench(Book, InjectedFaults.Parse($"boot=3,late=1,seed={seed}", Book), 115_200);
            using var link = new LoopbackLink(bench);
            var session = new DeviceSession(link, new LinkSettings(), Book.Fingerprint, nonce: 1, cancel);
            Assert.Equal(Book.Fingerprint, session.Connect().Fingerprint);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(64)]
    [InlineData(300)]
    public void The_host_keeps_to_the_window_that_a_device_states(int buffer) =>
        Assert.Equal(new LinkCounters(), TestHarness.Loopback(Book, $"buffer={buffer}").Expect(Verdict.Pass).Link);

    [Theory]
    [InlineData("mute", "nothing came")]
    [InlineData("mute=100", "nothing came")]
    [InlineData("echo", "echoes")]
    [InlineData("echo=100", "echoes")]
    [InlineData("babble", "no valid reply")]
    [InlineData("babble=100", "no valid reply")]
    [InlineData("unplug=100", "unplugged")]
    [InlineData("flip=0.5", "hello")]
    [InlineData("boot=60", "hello")]
    public void A_dead_link_is_an_error_soon_after_the_timeout(string faults, string cause)
    {
        var link = new LoopbackLink(new SimulatedBench(Book, InjectedFaults.Parse(faults, Book), 115_200));
        VerificationResult result = TestHarness
            .Verify(Book, new Target(faults, (_, _) => link), settings: new LinkSettings())
            .Expect(Verdict.Error);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.InRange(link.Now.TotalSeconds, 0, 12);
    }

    [Fact]
    public void A_device_that_resets_on_every_request_does_not_hold_the_run_for_ever() =>
        Assert.Contains(
            "reset",
            TestHarness.Loopback(Book, "reset=1").Expect(Verdict.Error).Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_wrong_answer_stands_when_the_link_dies_afterwards()
    {
        VerificationResult result = TestHarness.Loopback(Book, "rom=0:0,unplug=50").Expect(Verdict.Mismatch);
        Assert.NotNull(result.Error);
    }

    [Fact]
    public void A_thousand_fault_schedules_give_no_false_pass_no_false_mismatch_and_no_hang()
    {
        // On the worst of these lines, every try of one vector can be lost by chance. That is an error, and is rare.
        const int SchedulesPerAllowedTimeout = 20_000;
        int schedules = 1000 * TestHarness.SoakFactor;
        int timeouts = 0;
        for (ulong seed = 0; seed < (ulong)schedules; seed++)
        {
            var random = new SeededRandom(seed);
            List<string> faults = [$"seed={seed}"];
            void Maybe(int oneIn, string fault)
            {
                if (random.Next(oneIn) == 0)
                    faults.Add(fault);
            }

            foreach (string damage in (string[])["drop", "flip", "repeat"])
                Maybe(2, $"{damage}={random.NextDouble() * 0.0005:R}");
            Maybe(3, $"late={random.NextDouble() * 0.1:R}");
            Maybe(3, $"boot={random.Next(4)}");
            Maybe(3, $"reset={10 + random.Next(100)}");
            Maybe(2, $"buffer={random.Next(3) * 64}");
            Maybe(8, "window=1000");
            Maybe(6, "transmit-only");
            bool wrongRom = random.Next(2) == 0;
            bool dies = random.Next(4) == 0;
            if (wrongRom)
                faults.Add($"rom={random.Next(Book.Chips)}:{random.Next(Book.Columns)}");
            if (dies)
                faults.Add($"{FatalFaults[random.Next(4)]}={random.Next(Book.Mapping.Messages)}");

            VerificationResult result = TestHarness.Loopback(Book, string.Join(',', faults), count: 10, seeded: 20);
            bool lostAVector = result.Error?.Contains("did not answer vector", StringComparison.Ordinal) == true;
            if (!dies && lostAVector && result.Verdict == Verdict.Error)
            {
                timeouts++;
                Assert.True(
                    timeouts <= schedules / SchedulesPerAllowedTimeout,
                    $"{string.Join(',', faults)}: {result.Error}"
                );
                continue;
            }

            result.Expect(
                wrongRom && (!dies || result.Mismatches > 0) ? Verdict.Mismatch
                : dies ? Verdict.Error
                : Verdict.Pass
            );
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 2)]
    public void Every_single_wrong_ROM_bit_is_caught_and_named(int iBits, int qBits)
    {
        Codebook book =
            qBits == 0
                ? TestCodebooks.Random(Mapping.Colex(8), 15, spareColumns: 1)
                : TestCodebooks.Random(Mapping.Grouped(5, iBits, qBits), 9);
        for (int chip = 0; chip < book.Chips; chip++)
        {
            for (int column = 0; column < book.Columns; column++)
                Assert.Equal(
                    [(chip, column)],
                    TestHarness.Loopback(book, $"rom={chip}:{column}", count: 0).Expect(Verdict.Mismatch).WrongRomBits
                );
        }
    }

    [Theory]
    [InlineData(8, 15)]
    [InlineData(11, 25)]
    public void With_room_for_a_request_the_line_is_kept_full(int bits, int chips)
    {
        Codebook book = TestCodebooks.Colex(bits, chips);
        var link = new LoopbackLink(new SimulatedBench(book, new InjectedFaults { BufferBytes = 256 }, 115_200));
        using var log = new StringWriter();
        var result = new VerificationResult("", book);
        Verifier.WithDevice(
            result,
            new Target("", (_, _) => link),
            new LinkSettings(),
            log,
            null,
            verifier =>
                verifier.Run(
                    new TestPlan(VectorSet.ForAnyDevice(book, 2000, seed: 1, TestContext.Current.CancellationToken))
                ),
            CancellationToken.None
        );
        result.Expect(Verdict.Pass);
        int received = log.ToString()
            .Split('\n')
            .Select(line => line.Split(' '))
            .Where(line => line is [_, "<", _])
            .Sum(line => line[2].Length / 2);
        Assert.InRange(received / link.Now.TotalSeconds / 11_520, 0.97, 1.001);
    }
}
