using System.Numerics;
using System.Runtime.InteropServices;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Dsp;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Tests.Radio;

/// <summary>Each filter against a closed form.</summary>
public sealed class DspTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_mixer_moves_a_tone_down_and_can_mirror_it_first(bool isMirrored)
    {
        var mixer = new Mixer(0.123, isMirrored);
        Complex[] tone = [.. Enumerable.Range(0, 5000).Select(n => Tone(0.2, n))];
        mixer.Add(MemoryMarshal.Cast<Complex, double>(tone), scale: 0.5);
        AssertClose(n => 0.5 * Tone((isMirrored ? -0.2 : 0.2) - 0.123, n), mixer.Output, 0, 5000, 1e-6);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.512)]
    [InlineData(1)]
    [InlineData(2.4)]
    [InlineData(83.3)]
    public void The_resampler_keeps_its_passband_and_stops_what_would_alias_into_it(double ratio)
    {
        SampleBuffer Resampled(double frequency)
        {
            var resampler = new Resampler(ratio);
            resampler.Advance(Buffer((int)(100 * ratio), n => Tone(frequency, n)), isEnd: true);
            return resampler.Output;
        }

        double lowerRate = 1 / Math.Max(1, ratio);
        foreach (double frequency in new[] { 0, 0.1 * lowerRate, -Resampler.Passband * lowerRate })
            AssertClose(n => Tone(frequency, n * ratio), Resampled(frequency), 25, 70, 2e-3);
        if (ratio > 2)
            AssertClose(_ => 0, Resampled((1 - Resampler.Passband) * lowerRate), 25, 70, Math.Pow(10, -70 / 20.0));

        // DC makes no step at the capture's ends.
        SampleBuffer constant = Resampled(0);
        AssertClose(_ => 1, constant, 0, (int)constant.End, 1e-5);
    }

    [Fact]
    public void The_fft_equals_the_sum_that_defines_it()
    {
        SampleBuffer noise = Noise(64, seed: 1);
        Complex[] samples = [.. Enumerable.Range(0, 64).Select(n => noise[n])];
        var spectrum = new Complex[64];
        new Fft(64).Transform(samples, spectrum);
        for (int k = 0; k < 64; k++)
            Assert.InRange((spectrum[k] - Sum(64, n => samples[n] * Tone(-k / 64.0, n))).Magnitude, 0, 1e-12);
    }

    [Theory]
    [InlineData(4, 2)]
    [InlineData(8, 2)]
    [InlineData(4, 4)]
    public void Each_band_of_the_filter_bank_has_the_root_raised_cosine_response_around_its_centre(
        int samplesPerChip,
        int outputsPerChip
    )
    {
        const double Frequency = 0.3;
        SampleBuffer input = Buffer(60 * samplesPerChip, n => Tone(Frequency / samplesPerChip, n));
        int first = 12 * outputsPerChip;
        var bank = new FilterBank(
            input,
            samplesPerChip,
            outputsPerChip,
            RootRaisedCosine.Create(0.35),
            maxOffset: 0.7,
            first
        );
        bank.Filter(first, count: 32, 0..bank.Centres.Length);
        foreach ((int band, double centre) in bank.Centres.Index())
        {
            double intoRollOff = Math.Clamp((Math.Abs(Frequency - centre) - 0.325) / 0.35, 0, 1);
            double gain = Math.Cos(Math.PI / 2 * intoRollOff);
            AssertClose(n => gain * Tone(Frequency / outputsPerChip, n), bank.Outputs[band], first, first + 32, 0.025);
            Assert.Equal(band, bank.BandOf(centre + (0.49 * bank.BandWidth)));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.37)]
    public void The_matched_filter_gives_a_pulse_1_at_its_peak_and_0_at_the_other_chips(double fraction)
    {
        Pulse pulse = RootRaisedCosine.Create(0.35);
        Complex[] window =
        [
            .. Enumerable.Range(0, 120).Select(n => Complex.ImaginaryOne * pulse.At((n - 52 - fraction) / 4)),
        ];
        var symbols = new Complex[9];
        new MatchedFilter(pulse, samplesPerChip: 4, symbolsPerChip: 1).Run(window, 36 + fraction, symbols);
        for (int chip = 0; chip < symbols.Length; chip++)
            Assert.InRange((symbols[chip] - (chip == 4 ? Complex.ImaginaryOne : 0)).Magnitude, 0, 3e-3);
    }

    [Fact]
    public void The_interpolator_finds_a_tone_halfway_between_its_samples()
    {
        var interpolator = new HalfSampleInterpolator();
        interpolator.Run(Buffer(60, n => Tone(0.55, n)), first: 10, count: 30, centre: 0.3);
        AssertClose(n => Tone(0.55, n + 10.5), interpolator.Output, 0, 30, 0.01);
    }

    [Fact]
    public void The_leveller_weights_each_sample_by_the_inverse_of_its_power()
    {
        var leveller = new PowerLeveller(reach: 4);
        leveller.Run(Buffer(100, n => n < 50 ? 1 : 3), first: 0, count: 100);
        Assert.Equal(3, leveller.Output[20].Real / leveller.Output[80].Real, tolerance: 1e-5);
    }

    [Theory]
    [InlineData(0, 1, 400)]
    [InlineData(0, 3000, 400)]
    [InlineData(0.1234, 4, 400)]
    [InlineData(-0.3, 30, 300)]
    [InlineData(0.001, 30, 300)]
    [InlineData(0.002, 30, 300)]
    public void The_canceller_removes_a_carrier_that_may_pause_and_leaves_the_noise(
        double frequency,
        double amplitude,
        int onChips
    )
    {
        const int Count = 4 * 4000;
        SampleBuffer noise = Noise(Count, seed: 2);
        Complex Carrier(int n) => (n + 37) % (4 * 400) < 4 * onChips ? amplitude * Tone(frequency / 4, n) : 0;
        SampleBuffer output = Cancelled(Buffer(Count, n => noise[n] + Carrier(n)));
        double error = Enumerable.Range(0, Count).Average(n => (output[n] - noise[n]).Power());
        Assert.InRange(error, 0, 0.02);
    }

    [Fact]
    public void The_canceller_leaves_a_tone_that_is_as_short_as_a_burst()
    {
        SampleBuffer noise = Noise(4000, seed: 3);
        Complex Input(int n) => noise[n] + (n is >= 1500 and < 1500 + (4 * 40) ? 100 * Tone(0.02, n) : 0);
        AssertClose(Input, Cancelled(Buffer(4000, Input)), 0, 4000, 1e-4);
    }

    private static SampleBuffer Cancelled(SampleBuffer input)
    {
        var output = new SampleBuffer();
        new CarrierCanceller(
            samplesPerChip: 4,
            chips: 24,
            dcFrequency: 0,
            coveredWidth: 1.5,
            new CarrierLog(0, 1)
        ).Advance(input, output, isEnd: true);
        return output;
    }

    private static Complex Tone(double frequency, double time) =>
        Complex.FromPolarCoordinates(1, Math.Tau * frequency * time);

    private static Complex Sum(int count, Func<int, Complex> term) =>
        Enumerable.Range(0, count).Select(term).Aggregate(Complex.Add);

    /// <summary>Gaussian noise of unit power per sample.</summary>
    private static SampleBuffer Noise(int count, ulong seed)
    {
        var random = new SeededRandom(seed);
        return Buffer(count, _ => Math.Sqrt(-Math.Log(1 - random.NextDouble())) * Tone(random.NextDouble(), 1));
    }

    private static SampleBuffer Buffer(int count, Func<int, Complex> sample)
    {
        var buffer = new SampleBuffer();
        for (int n = 0; n < count; n++)
            buffer.Add(sample(n));
        return buffer;
    }

    private static void AssertClose(
        Func<int, Complex> expected,
        SampleBuffer actual,
        int first,
        int end,
        double tolerance
    )
    {
        Assert.InRange(end, first + 1, actual.End);
        Assert.InRange(
            Enumerable.Range(first, end - first).Max(n => (actual[n] - expected(n)).Magnitude),
            0,
            tolerance
        );
    }
}
