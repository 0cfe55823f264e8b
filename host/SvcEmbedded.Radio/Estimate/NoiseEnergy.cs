namespace SvcEmbedded.Radio.Estimate;

/// <summary>The energy of so many chips of noise.</summary>
internal readonly record struct NoiseEnergy(double Energy, int Chips)
{
    public double Power => Energy / Chips;

    public static NoiseEnergy operator +(NoiseEnergy one, NoiseEnergy other) =>
        new(one.Energy + other.Energy, one.Chips + other.Chips);

    /// <summary>In nats, the evidence that its power is not the given one. By chance that is ½ on average.</summary>
    public double Mismatch(double power)
    {
        double ratio = Math.Max(Power / power, double.Epsilon);
        return Chips * (ratio - 1 - Math.Log(ratio));
    }

    /// <summary>The evidence that it is louder.</summary>
    public double Excess(double power) => Power > power ? Mismatch(power) : 0;
}
