using SvcEmbedded.Radio.Detect;

namespace SvcEmbedded.Radio.Output;

/// <summary>
/// The minimum and maximum power in each part of a capture. The parts merge in pairs as the capture grows, so memory
/// stays bounded.
/// </summary>
internal sealed class PowerHistory
{
    /// <summary>The time that each added power covers, in chips.</summary>
    public const int StepChips = NoiseFloor.BlockChips;

    private const int MaxParts = 1024;

    private readonly List<(double Min, double Max)> parts = [];
    private long partSteps = 1;
    private long steps;

    public IReadOnlyList<(double Min, double Max)> Parts => parts;

    public double PartChips => partSteps * StepChips;

    public void Add(double power)
    {
        if (steps == MaxParts * partSteps)
        {
            for (int part = 0; part < MaxParts / 2; part++)
                parts[part] = Merge(parts[2 * part], parts[(2 * part) + 1]);
            parts.RemoveRange(MaxParts / 2, MaxParts / 2);
            partSteps *= 2;
        }

        if (steps % partSteps == 0)
            parts.Add((power, power));
        else
            parts[^1] = Merge(parts[^1], (power, power));
        steps++;
    }

    private static (double, double) Merge((double Min, double Max) one, (double Min, double Max) other) =>
        (Math.Min(one.Min, other.Min), Math.Max(one.Max, other.Max));
}
