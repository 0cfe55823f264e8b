using System.Numerics;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Output;

namespace SvcEmbedded.Tests.Radio;

/// <summary>
/// Many senders, distorted bursts and carriers, in both modulations. The benchmarks have the large runs.
/// </summary>
public sealed class CrowdTests
{
    private static readonly Dictionary<string, Func<Func<double, Complex>, double, Complex>> Faults = new()
    {
        ["echo"] = (burst, time) => burst(time) + (new Complex(0.24, 0.32) * burst(time - 1)),
        ["late Q"] = (burst, time) => new Complex(burst(time).Real, burst(time - 0.5).Imaginary),
        ["droop"] = (burst, time) => burst(time) * Math.Pow(10, -0.02 * Math.Clamp(time - 12, -16, 16)),
    };

    // Bursts are lost in pile-ups of up to ten, so a run this short needs a wider bound than the long-run rate.
    [Theory]
    [InlineData(false, 1, 20, 1)]
    [InlineData(true, 1, 20, 1)]
    [InlineData(false, 2, 20, 24)]
    [InlineData(true, 2, 20, 24)]
    [InlineData(false, 0.5, 0, 1)]
    [InlineData(true, 0.5, 0, 1)]
    public void A_crowd_is_heard_in_order_of_time(bool isMsk, double load, double spreadDb, int maxLost)
    {
        const int Bursts = 300;
        int span = (int)(Bursts * 24 / load);
        SimulatedCapture air = Capture(isMsk, span + 100);
        for (int i = 0; i < Bursts; i++)
            air.Burst(30 + (span * air.Random.NextDouble()), 18 + (spreadDb * (air.Random.NextDouble() - 0.5)));
        List<Burst> found = air.Noise().Receive();
        (int lost, int wrong) = air.Score(found);
        Assert.InRange(lost, 0, maxLost);
        Assert.Equal(0, wrong);
        Assert.Equal(found.Select(burst => burst.Sample).Order(), found.Select(burst => burst.Sample));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bursts_at_one_time_on_different_frequencies_are_all_heard(bool isMsk)
    {
        SimulatedCapture air = Capture(isMsk, chips: 1200, ratio: 8);
        for (int i = 0; i < 18; i++)
            air.Burst(100 + (180 * (i / 3)) + air.Random.NextDouble(), 10 + i, offset: 0.6 * ((i % 3) - 1));
        Assert.Equal((0, 0), air.Score(air.Noise().Receive(maxOffset: 0.7)));
    }

    [Theory]
    [InlineData(false, "echo")]
    [InlineData(true, "echo")]
    [InlineData(false, "late Q")]
    [InlineData(true, "late Q")]
    [InlineData(false, "droop")]
    [InlineData(true, "droop")]
    public void A_strong_distorted_burst_gives_exactly_one_row(bool isMsk, string fault)
    {
        var air = new SimulatedCapture(SimulatedCapture.Book, ratio: 4, chips: 9100)
        {
            Radio = isMsk ? new() : null,
            Fault = Faults[fault],
        };
        for (int i = 0; i < 60; i++)
            air.Burst(50 + (150 * i) + air.Random.NextDouble(), i % 2 == 0 ? 20 : 35);
        List<Burst> found = air.Noise().Receive(falseAlarm: 1e-12);
        Assert.Equal(air.Sent.Select(sent => sent.Message), found.Select(burst => burst.Decision.Message));
    }

    [Theory]
    [InlineData(false, 14, 12, 0.13, 400)]
    [InlineData(true, 14, 12, -0.01, 400)]
    [InlineData(false, 12, 30, 0.001, 300)]
    [InlineData(true, 12, 30, 0, 300)]
    [InlineData(true, 12, 30, 0.002, 300)]
    public void A_carrier_hides_no_burst(bool isMsk, double burstDb, double carrierDb, double frequency, int onChips)
    {
        SimulatedCapture air = Capture(isMsk, chips: 20_000);
        for (int i = 0; i < 50; i++)
            air.Burst((400 * i) + 302 + (68 * air.Random.NextDouble()), burstDb);
        air.Add(0, 20_000, now =>
            now % 400 < onChips ? Math.Pow(10, carrierDb / 20) * Trig.Phasor(frequency * now) : 0
        );
        Assert.Equal((0, 0), air.Score(air.Noise().Receive()));
    }

    private static SimulatedCapture Capture(bool isMsk, int chips, double ratio = 4) =>
        new(SimulatedCapture.Book, ratio, chips) { Radio = isMsk ? new() : null };
}
