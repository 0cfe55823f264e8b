namespace SvcEmbedded.Radio.Receiving;

/// <summary>The least and the most power in each part of a capture. As it grows, the parts merge in pairs.</summary>
/// <param name="stepChips">The time from one power to the next.</param>
internal sealed class PowerHistory(int stepChips)
{
    private const int MaxParts = 1024;

    private readonly List<(double Least, double Most)> parts = [];
    private long partSteps = 1;
    private long steps;

    public IReadOnlyList<(double Least, double Most)> Parts => parts;

    public double PartChips => partSteps * stepChips;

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

    private static (double, double) Merge((double Least, double Most) one, (double Least, double Most) other) =>
        (Math.Min(one.Least, other.Least), Math.Max(one.Most, other.Most));
}
