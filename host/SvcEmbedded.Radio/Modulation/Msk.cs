using System.Numerics;
using System.Runtime.CompilerServices;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Dsp;

namespace SvcEmbedded.Radio.Modulation;

/// <summary>
/// MSK, as an FSK radio sends the bits of <see cref="MskPrecoder"/>. It is nearly QPSK with Q half a chip late: each
/// sign weights the main pulse of Laurent's decomposition, which peaks at the end of the sign's bit.
/// </summary>
internal sealed class Msk : IModulation
{
    public const double DefaultBt = 0.5;
    public const double MinBt = 0.3;
    public const double MaxBt = 1;
    public const double NoFilter = double.PositiveInfinity;
    public const double NominalIndex = 0.5;
    public const int BitsPerChip = 2;

    private const int PulseReachChips = 2;
    private const int MaxPreambleBits = 40;

    // A radio may spoil this many of the outermost guard bits as it ramps.
    private const int UnreliableBits = 2;

    // The start of the FIFO's first bit, in chips from the peak of i0.
    private const double FifoStart = -(MskPrecoder.LeadingGuardBits + 1.0) / BitsPerChip;

    private readonly PhasePulse phasePulse;

    /// <param name="bt">The Gaussian filter's bandwidth-time product, or <see cref="NoFilter"/>.</param>
    public Msk(double bt)
    {
        phasePulse = new PhasePulse(bt);
        double scale = 1 / Math.Sqrt(Autocorrelation(lagChips: 0));
        MatchedPulse = new Pulse(PulseReachChips, time => scale * LaurentPulse(time));

        // At the filter's output each sign also leaks into the other rail, at the peaks before and after its own.
        double leak = scale * scale * Autocorrelation(lagChips: 0.5);
        FilterGain = (1 + (2 * leak * leak)) / BitsPerChip;
    }

    public ModulationKind Kind => ModulationKind.Msk;

    public Pulse MatchedPulse { get; }

    public int SymbolsPerChip => BitsPerChip;

    public double FilterGain { get; }

    public double HalfWidth => 1;

    public double RmsBandwidth => 0.5;

    public double MaxAmplitude => Math.Sqrt(2);

    public BurstTiming Timing(int chips)
    {
        const double Spoilt = (double)UnreliableBits / BitsPerChip;
        int length = 8 * MskPrecoder.FifoBytes(chips) / BitsPerChip;
        double end = FifoStart + length;
        return new BurstTiming(
            FifoStart,
            length,
            (FifoStart, end),
            (FifoStart + Spoilt, end - Spoilt),
            MaxPreambleBits / BitsPerChip
        );
    }

    public void AddSample(ReadOnlySpan<short> codeword, double time, ref Complex sum)
    {
        Span<Complex> sample = stackalloc Complex[1];
        Render(codeword, radio: default, new SampleGrid(time, SamplesPerChip: 1), sample, stackalloc double[1]);
        sum += sample[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Render(
        ReadOnlySpan<short> codeword,
        RadioTraits radio,
        SampleGrid grid,
        Span<Complex> samples,
        Span<double> phasePerIndex
    )
    {
        // +1 for the higher tone and −1 for the lower, from the preamble's first bit.
        Span<int> tones = stackalloc int[radio.PreambleBits + (8 * MskPrecoder.FifoBytes(codeword.Length / 2))];
        int preambleSum = 0;
        for (int bit = 0; bit < tones.Length; bit++)
        {
            int fifoBit = bit - radio.PreambleBits;
            bool isHigh =
                fifoBit < 0
                    ? int.IsOddInteger(fifoBit) == radio.PreambleEndsHigh
                    : MskPrecoder.IsHigherTone(codeword, fifoBit);
            tones[bit] = isHigh ? 1 : -1;
            preambleSum += fifoBit < 0 ? tones[bit] : 0;
        }

        // The phase is counted from the FIFO's start.
        var phase = new FskPhase(phasePulse, tones, start: -preambleSum);
        double index = NominalIndex + radio.IndexError;
        for (int k = 0; k < samples.Length; k++)
        {
            double bitTime = (BitsPerChip * (grid.TimeOf(k) - FifoStart)) + radio.PreambleBits;
            if (bitTime < 0 || bitTime >= tones.Length)
            {
                (samples[k], phasePerIndex[k]) = (0, 0);
                continue;
            }

            // The FIFO starts at a quarter turn, which puts i0 on the real axis.
            double turned = phase.AdvanceTo(bitTime);
            samples[k] = Math.Sqrt(2) * Trig.Phasor(0.25 + (index * turned / 2));
            phasePerIndex[k] = Math.PI * turned;
        }
    }

    /// <summary>Laurent's main pulse: a product over the bits before the pulse's peak and the bits after it.</summary>
    private double LaurentPulse(double time)
    {
        double bitTime = BitsPerChip * time;
        double product = 1;
        for (int bit = 0; bit < BitsPerChip * PulseReachChips; bit++)
        {
            product *= double.SinPi(phasePulse.At(bitTime + bit + 0.5) / 2);
            product *= double.CosPi(phasePulse.At(bitTime - bit - 0.5) / 2);
        }

        return product;
    }

    private double Autocorrelation(double lagChips)
    {
        const int Steps = 64;
        IEnumerable<double> times = Enumerable
            .Range(-PulseReachChips * Steps, 2 * PulseReachChips * Steps)
            .Select(step => (double)step / Steps);
        return times.Sum(time => LaurentPulse(time) * LaurentPulse(time + lagChips)) / Steps;
    }
}
