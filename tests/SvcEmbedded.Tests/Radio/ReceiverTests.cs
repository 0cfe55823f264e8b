using System.Numerics;
using SvcEmbedded.Analysis;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Output;

namespace SvcEmbedded.Tests.Radio;

public sealed class ReceiverTests
{
    private static Codebook Book => SimulatedCapture.Book;

    [Theory]
    [InlineData(2, 0.02)]
    [InlineData(2.048, 0.02)]
    [InlineData(3.7, 0.02)]
    [InlineData(9.6, 0.02)]
    [InlineData(83.3, 0)]
    [InlineData(4, 0.4)]
    public void Each_burst_is_found_once_with_its_time_offset_and_level(double ratio, double maxOffset)
    {
        var air = new SimulatedCapture(Book, ratio, chips: 2000);
        for (int i = 0; i < 12; i++)
            air.Burst(50 + (150 * i) + air.Random.NextDouble(), 20, maxOffset * ((i / 5.5) - 1));
        List<Burst> found = air.Noise().Receive(maxOffset);
        Assert.Equal((0, 0), air.Score(found));
        foreach ((Burst burst, (double time, _, double offset)) in found.Zip(air.Sent))
        {
            Assert.Equal(time * ratio, burst.Sample, tolerance: 0.5 + (0.06 * ratio));
            Assert.Equal(offset * SimulatedCapture.ChipRate, burst.OffsetHz, tolerance: 1.5);
            Assert.Equal(20, burst.SnrDb, tolerance: 1);
            Assert.Equal(20 - 60, burst.LevelDb, tolerance: 0.5);
        }
    }

    [Fact]
    public void At_4_dB_at_most_one_burst_in_500_is_lost_despite_dc_and_a_drifting_floor()
    {
        const int Bursts = 2000;
        static double Floor(double time) => 10 * Math.Sin(time / 2000);
        var air = new SimulatedCapture(Book, ratio: 2.4, chips: 100 * Bursts);
        for (int i = 0; i < Bursts; i++)
        {
            double time = (100 * i) + 20 + (30 * air.Random.NextDouble());
            air.Burst(time, 4 + Floor(time + 12));
        }

        (int lost, int wrong) = air.Score(air.Noise(Floor).Add(0, 1e9, _ => new Complex(300, -200)).Receive());
        Assert.InRange(lost, 0, Bursts / 500);
        Assert.Equal(0, wrong);
    }

    [Theory]
    [InlineData(24, true)]
    [InlineData(24, false)]
    [InlineData(31.3, true)]
    [InlineData(90, false)]
    public void A_strong_train_loses_nothing_and_has_no_echo_even_if_it_fills_the_capture(double period, bool hasNoise)
    {
        var air = new SimulatedCapture(Book, ratio: 2.5, chips: (int)(300 * period) + 1);
        for (int i = 0; i < 300; i++)
            air.Burst(0.3 + (i * period), levelDb: 60);
        Assert.Equal((0, 0), air.Score((hasNoise ? air.Noise() : air).Receive()));
    }

    [Fact]
    public void A_weak_burst_is_found_beside_one_that_is_60_dB_stronger()
    {
        var air = new SimulatedCapture(Book, ratio: 4, chips: 10_000);
        for (int i = 0; i < 240; i++)
            air.Burst(20 + (40.3 * i), levelDb: i % 2 == 0 ? 70 : 10);
        Assert.Equal((0, 0), air.Score(air.Noise().Receive()));
    }

    [Fact]
    public void Near_another_radio_a_burst_needs_more_evidence_but_one_at_7_dB_still_has_it()
    {
        (int Lost, int Wrong) Trial(double levelDb, double interference)
        {
            var air = new SimulatedCapture(Book, ratio: 2, chips: 40_000);
            for (int i = 0; i < 200; i++)
                air.Burst(50.3 + (200 * i), levelDb)
                    .Add((200 * i) + 130, (200 * i) + 170, now => interference * Trig.Phasor(now / 5));
            return air.Score(air.Noise().Receive());
        }

        Assert.Equal((0, 0), Trial(7, interference: 100));
        Assert.True(Trial(1, interference: 100).Lost > Trial(1, interference: 0).Lost + 20);
    }

    [Fact]
    public void Beside_a_spur_a_burst_needs_more_evidence_but_not_beside_dc()
    {
        int Lost(double levelDb, double frequency)
        {
            var air = new SimulatedCapture(Book, ratio: 4, chips: 20_100);
            for (int i = 0; i < 200; i++)
                air.Burst(50.3 + (100 * i), levelDb);
            return air.Score(air.Noise().Add(0, 1e9, now => 3 * Trig.Phasor(frequency * now)).Receive()).Lost;
        }

        Assert.Equal(0, Lost(7, frequency: 0.2));
        Assert.True(Lost(2, frequency: 0.2) > Lost(2, frequency: 0) + 20);
    }

    [Fact]
    public void A_capture_need_hold_nothing_but_its_burst_and_half_a_burst_gives_no_row()
    {
        for (ulong seed = 0; seed < 40; seed++)
        {
            SimulatedCapture whole = new SimulatedCapture(Book, ratio: 4, chips: 32, seed)
                .Burst(4, levelDb: 30)
                .Noise();
            Assert.Equal((0, 0), whole.Score(whole.Receive()));
            Assert.Empty(
                new SimulatedCapture(Book, ratio: 4, chips: 100, seed).Burst(-8, 30).Burst(84, 30).Noise().Receive()
            );
        }
    }

    // The thresholds aim at a twentieth of the rate that is asked, which is 100 rows here. The other tests of a burst
    // and the grid's loss take some of those, and the count's standard deviation is about 8.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Noise_gives_false_messages_at_about_the_rate_that_the_thresholds_aim_at(bool isMsk)
    {
        SimulatedCapture air = new SimulatedCapture(Book, ratio: 4, chips: 200_000)
        {
            Radio = isMsk ? new() : null,
        }.Noise();
        Assert.InRange(air.Receive(falseAlarm: 1e-2).Count, 35, 100);
        Assert.InRange(air.Receive(falseAlarm: 1e-5).Count, 0, 1);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(10)]
    [InlineData(40)]
    public void Other_radios_and_steps_in_the_noise_give_no_message(double levelDb)
    {
        var air = new SimulatedCapture(Book, ratio: 2, chips: 60_000);
        double size = Math.Pow(10, levelDb / 20);
        for (int packet = 0; packet < 40; packet++)
        {
            double carrier = air.Random.NextDouble() - 0.5;
            double symbolChips = 2 + (30 * air.Random.NextDouble());
            int[] bits = [.. Enumerable.Range(0, 400).Select(_ => air.Random.Next(2))];
            bool isOnOff = packet % 2 == 0;
            double phase = 0;
            air.Add(1000 * packet, (1000 * packet) + 600, now =>
            {
                int bit = bits[(int)(now % 1000 / symbolChips)];
                phase += Math.PI * (carrier + (isOnOff ? 0 : bit / symbolChips));
                return Complex.FromPolarCoordinates(isOnOff ? bit * size : size, phase);
            });
        }

        Assert.Empty(air.Noise(now => now > 40_000 && now % 700 < 300 ? levelDb : 0).Receive());
    }

    [Fact]
    public void Neither_the_level_nor_the_pieces_of_the_stream_change_the_result()
    {
        var air = new SimulatedCapture(Book, ratio: 7.3, chips: 6000);
        for (int i = 0; i < 50; i++)
            air.Burst(30 + (111.1 * i), levelDb: 1 + (i % 5));
        List<Burst> whole = air.Noise().Receive(scale: 1);
        Assert.InRange(whole.Count, 30, 50);
        Assert.Equal(whole, air.Receive(scale: 1, cuts: new SeededRandom(1)));
        foreach (double scale in new[] { Math.ScaleB(1, -35), Math.ScaleB(1, 30) })
        {
            Assert.Equal(
                whole.Select(burst => (burst.Sample, burst.Decision)),
                air.Receive(scale: scale).Select(burst => (burst.Sample, burst.Decision))
            );
        }
    }

    [Theory]
    [InlineData(1, 16, 20)]
    [InlineData(8, 15, 20)]
    [InlineData(5, 200, -2)]
    [InlineData(13, 49, 8)]
    public void Codebooks_of_other_shapes_and_profiles_work(int bits, int chips, double snrDb)
    {
        Codebook book = TestCodebooks.Colex(bits, chips, profile: new Profile { SampleBits = 8, SoftBits = 6 });
        Assert.Null(PhaseAmbiguity.Warning(book));
        var air = new SimulatedCapture(book, ratio: 3, chips: 21 * (chips + 60));
        for (int i = 0; i < 20; i++)
            air.Burst(30.4 + (i * (chips + 60)), snrDb);
        Assert.Equal((0, 0), air.Score(air.Noise().Receive()));
    }
}
