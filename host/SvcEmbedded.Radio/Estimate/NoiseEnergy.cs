namespace SvcEmbedded.Radio.Estimate;

/// <summary>The energy of some chips of noise, and the number of those chips.</summary>
internal readonly record struct NoiseEnergy(double Energy, int Chips)
{
    public double Power => Energy / Chips;

    public static NoiseEnergy operator +(NoiseEnergy one, NoiseEnergy other) =>
        new(one.Energy + other.Energy, one.Chips + other.Chips);

    /// <summary>In nats, the evidence that its power differs from a given power. Chance gives ½ on average.</summary>
    public double Mismatch(double power)
    {
        double ratio = Math.Max(Power / power, double.Epsilon);
        return Chips * (ratio - 1 - Math.Log(ratio));
    }

    /// <summary>In nats, the evidence that its power is above a given power.</summary>
    public double Excess(double power) => Power > power ? Mismatch(power) : 0;

    /// <summary>
    /// In nats, the evidence for a signal of some energy, by an F test: the noise is known only from here.
    /// </summary>
    public double EvidenceFor(double signalEnergy) => Chips * Math.Log(1 + (signalEnergy / Energy));
}
