using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Fits a carrier near a known frequency to a window, and subtracts it. The carrier may switch on and off, and its
/// amplitude may drift. The window is cut into blocks, each weighted by the inverse of the power that the fit leaves in
/// it, so the bursts in the window hardly move the fit.
/// </summary>
/// <param name="maxLength">The samples of the longest window.</param>
/// <param name="samplesPerChip">The window's rate.</param>
internal sealed class CarrierFit(int maxLength, int samplesPerChip)
{
    public const int BlockChips = 4;

    private const int Rounds = 4;
    private const int StartingGuesses = 8;

    // In nats: the cost of switching on or off, and the evidence that a whole carrier needs.
    private const double SwitchCost = 6;
    private const double MinEvidence = 1.5;

    // A train of similar bursts has spectral lines of its own. So among bursts, a carrier needs this power over the
    // rest.
    private const double MinPowerAmongBursts = 0.5;

    // Far below any sample's power. It keeps the weight of a constant block finite.
    private const double MinPower = 1e-60;

    private readonly int blockSamples = BlockChips * samplesPerChip;
    private readonly Complex[] mixed = new Complex[maxLength];
    private readonly Block[] blocks = new Block[maxLength / (BlockChips * samplesPerChip)];
    private int blockCount;

    // After mixing, the carrier is amplitude + slope · (time in blocks).
    private Complex amplitude;
    private Complex slope;

    /// <summary>Subtracts the carrier. Returns false, and changes nothing, if there is none.</summary>
    /// <param name="window">The samples.</param>
    /// <param name="line">The carrier's line in the spectrum.</param>
    /// <param name="minChips">
    /// A carrier is on for at least this long, so that a burst cannot pass for a carrier.
    /// </param>
    public bool TrySubtract(Span<Complex> window, SpectralLine line, int minChips)
    {
        double frequency = line.Frequency;
        blockCount = window.Length / blockSamples;
        Mix(window, frequency);
        ChooseStart();
        for (int round = 1; round <= Rounds; round++)
        {
            if (DecideSwitching() < MinEvidence || !FitAmplitude(out double centre))
                return false;
            if (round == Rounds)
                break;

            // A slope at right angles to the amplitude is an error in the frequency.
            Complex atCentre = CarrierAt(centre);
            double radiansPerBlock = Math.Clamp(
                (slope / atCentre).Imaginary,
                -Math.PI / blockCount,
                Math.PI / blockCount
            );
            frequency += radiansPerBlock / (Math.Tau * blockSamples);
            amplitude = atCentre * Trig.Phasor(-radiansPerBlock / Math.Tau * (centre + 0.5));
            slope = 0;
            Mix(window, frequency);
        }

        if (
            LongestRun() * BlockChips < Math.Max(1, minChips)
            || (line.IsAmongBursts && PowerOverRest() < MinPowerAmongBursts)
        )
            return false;
        Subtract(window, frequency);
        return true;
    }

    /// <summary>
    /// The carrier's power over the power that it leaves: the median over the blocks in which it is on.
    /// </summary>
    private double PowerOverRest()
    {
        double[] ratios =
        [
            .. from number in Enumerable.Range(0, blockCount)
            where blocks[number].IsOn
            select CarrierAt(number).Power() / blocks[number].PowerWithout(CarrierAt(number)),
        ];
        return ratios.Order().ElementAt(ratios.Length / 2);
    }

    /// <summary>The longest run of blocks in which the carrier is on.</summary>
    private int LongestRun()
    {
        (int longest, int run) = (0, 0);
        foreach (Block block in blocks.AsSpan(0, blockCount))
        {
            run = block.IsOn ? run + 1 : 0;
            longest = Math.Max(longest, run);
        }

        return longest;
    }

    private Complex CarrierAt(double block) => amplitude + (slope * block);

    private Complex CarrierAtSample(int sample) => CarrierAt(((sample + 0.5) / blockSamples) - 0.5);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mix(ReadOnlySpan<Complex> window, double frequency)
    {
        window.CopyTo(mixed);
        Trig.Rotate(mixed.AsSpan(0, window.Length), -frequency, gain: 1);
        for (int number = 0; number < blockCount; number++)
        {
            ReadOnlySpan<Complex> samples = mixed.AsSpan(number * blockSamples, blockSamples);
            Complex sum = 0;
            foreach (Complex sample in samples)
                sum += sample;
            Complex mean = sum / blockSamples;
            double variance = Math.Max(0, (Trig.Energy(samples) / blockSamples) - mean.Power());
            blocks[number] = new Block { Mean = mean, Variance = variance + MinPower };
        }
    }

    /// <summary>Starts from the weighted mean, or from a single block's mean if that explains more.</summary>
    private void ChooseStart()
    {
        Complex sum = 0;
        double weights = 0;
        foreach (Block block in blocks.AsSpan(0, blockCount))
        {
            sum += block.Mean / block.PowerWithout(0);
            weights += 1 / block.PowerWithout(0);
        }

        slope = 0;
        amplitude = sum / weights;
        (Complex Amplitude, double Evidence) best = (amplitude, DecideSwitching());
        for (int guess = 0; guess < StartingGuesses; guess++)
        {
            amplitude = blocks[((2 * guess) + 1) * blockCount / (2 * StartingGuesses)].Mean;
            if (DecideSwitching() is double evidence && evidence > best.Evidence)
                best = (amplitude, evidence);
        }

        amplitude = best.Amplitude;
    }

    /// <summary>Decides in which blocks the carrier is on, by the Viterbi algorithm. Returns the evidence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double DecideSwitching()
    {
        double ifOff = 0;
        double ifOn = 0;
        for (int number = 0; number < blockCount; number++)
        {
            ref Block block = ref blocks[number];
            block.LeadOfOnBefore = ifOn - ifOff;
            double evidence = BlockChips * Math.Log(block.PowerWithout(0) / block.PowerWithout(CarrierAt(number)));
            (ifOff, ifOn) = (Math.Max(ifOff, ifOn - SwitchCost), Math.Max(ifOn, ifOff - SwitchCost) + evidence);
        }

        bool isOn = ifOn > ifOff;
        for (int number = blockCount - 1; number >= 0; number--)
        {
            blocks[number].IsOn = isOn;
            isOn = blocks[number].LeadOfOnBefore > (isOn ? -SwitchCost : SwitchCost);
        }

        return Math.Max(ifOn, ifOff);
    }

    /// <summary>Fits a straight line to the blocks that are on, by weighted least squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FitAmplitude(out double centre)
    {
        (double weights, double times, double squaredTimes) = (0, 0, 0);
        (Complex sum, Complex moment) = (0, 0);
        for (int number = 0; number < blockCount; number++)
        {
            double weight = blocks[number].IsOn ? 1 / blocks[number].PowerWithout(CarrierAt(number)) : 0;
            weights += weight;
            times += weight * number;
            squaredTimes += weight * number * number;
            sum += weight * blocks[number].Mean;
            moment += weight * number * blocks[number].Mean;
        }

        centre = times / weights;
        double spread = (squaredTimes / weights) - (centre * centre);
        slope = spread > 1 ? (moment - (centre * sum)) / (weights * spread) : 0;
        amplitude = (sum / weights) - (slope * centre);
        return sum != 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(Span<Complex> window, double frequency)
    {
        int start = 0;
        for (int number = 1; number <= blockCount; number++)
        {
            bool wasOn = blocks[number - 1].IsOn;
            if (number < blockCount && blocks[number].IsOn == wasOn)
                continue;
            int end = number < blockCount ? SwitchingSample(number, wasOn) : window.Length;
            Complex oscillator = Trig.Phasor(frequency * start);
            Complex step = Trig.Phasor(frequency);
            for (int k = start; wasOn && k < end; k++, oscillator *= step)
                window[k] -= CarrierAtSample(k) * oscillator;
            start = Math.Max(start, end);
        }
    }

    /// <summary>The likeliest sample of a switch that lies within a block of the start of the given block.</summary>
    private int SwitchingSample(int block, bool wasOn)
    {
        int first = (block - 1) * blockSamples;
        (int Sample, double Score) best = (first, 0);
        double score = 0;
        for (int k = first; k < first + (2 * blockSamples); k++)
        {
            double removed = mixed[k].Power() - (mixed[k] - CarrierAtSample(k)).Power();
            score += wasOn ? removed : -removed;
            if (score > best.Score)
                best = (k + 1, score);
        }

        return best.Sample;
    }

    private struct Block
    {
        public Complex Mean;
        public double Variance;
        public bool IsOn;

        // By how much the best path that is on in the previous block beats the best path that is off, in nats.
        public double LeadOfOnBefore;

        public readonly double PowerWithout(Complex carrier) => Variance + (Mean - carrier).Power();
    }
}
