using System.Numerics;
using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Dsp;

/// <summary>
/// Takes out a DC offset that may drift. A plain mean would take in the mean of a strong burst, and spread it over
/// the burst's quiet neighbours. So the samples around are cut into short blocks, and each block's mean is weighted by
/// the inverse of its power about the last estimate. A few rounds of that leave only the quiet blocks in it.
/// </summary>
internal sealed class DcBlocker(SampleBuffer input, SampleBuffer output, double samplesPerChip)
{
    private const int BlockChips = 4;
    private const int Rounds = 4;

    // In blocks: how far an estimate looks on each side, and how long it is used.
    private const int Reach = 56;
    private const int Stride = 16;

    // Far below any sample's power. It keeps the weight of a constant block finite.
    private const double MinPower = 1e-60;

    private readonly int blockSamples = (int)Math.Ceiling(BlockChips * samplesPerChip);
    private readonly Block[] recent = new Block[Stride + (2 * Reach)];
    private long measured;
    private long cleaned;

    /// <summary>Moves on as far as the input allows. At its end, that is all the way.</summary>
    public void Advance(bool isEnd)
    {
        while (measured * blockSamples < input.End && (isEnd || (measured + 1) * blockSamples <= input.End))
        {
            recent[measured % recent.Length] = Measure(measured * blockSamples);
            measured++;
            if (measured == cleaned + Stride + Reach)
                CleanStride();
        }

        while (isEnd && cleaned < measured)
            CleanStride();
        input.DiscardBefore(cleaned * blockSamples);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Block Measure(long first)
    {
        int count = (int)Math.Min(blockSamples, input.End - first);
        Complex sum = 0;
        double power = 0;
        for (long index = first; index < first + count; index++)
        {
            sum += input[index];
            power += input[index].Power();
        }

        Complex mean = sum / count;
        return new Block(mean, Math.Max(0, (power / count) - mean.Power()), count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CleanStride()
    {
        Complex offset = Estimate(Math.Max(0, cleaned - Reach));
        long end = Math.Min(input.End, (cleaned + Stride) * blockSamples);
        for (long index = cleaned * blockSamples; index < end; index++)
            output.Add(input[index] - offset);
        cleaned += Stride;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex Estimate(long first)
    {
        Complex offset = 0;
        for (int round = 0; round < Rounds; round++)
        {
            Complex sum = 0;
            double weights = 0;
            for (long number = first; number < measured; number++)
            {
                (Complex mean, double variance, int count) = recent[number % (Stride + (2 * Reach))];

                // A last block of a few samples may be quiet by chance.
                double size = count == blockSamples || number == 0 ? 1 : 0;
                double weight = round == 0 ? size : size / (variance + (mean - offset).Power() + MinPower);
                sum += weight * mean;
                weights += weight;
            }

            offset = sum / weights;
        }

        return offset;
    }

    private readonly record struct Block(Complex Mean, double Variance, int Count);
}
