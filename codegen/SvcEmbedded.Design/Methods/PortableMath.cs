using SvcEmbedded.Common.Randomness;

namespace SvcEmbedded.Design.Methods;

/// <summary>
/// Arithmetic that makes a search take the same path on every machine. +, −, ×, ÷ and √ round identically everywhere.
/// exp, log and erfc come from the platform and may differ in the last bit, so their results are rounded here before
/// use.
/// </summary>
internal static class PortableMath
{
    private const int NoiseSamples = 1 << 17;

    // Round drops this many of a double's 53 significant bits.
    private const int DroppedBits = 37;

    // Denormal floats are slow, so powers are clamped at a value too small to matter.
    private const float MinPower = 1e-15f;

    private static readonly float[] GumbelTable = DrawGumbel();

    /// <summary>Rounds to 16 significant bits.</summary>
    public static double Round(double value)
    {
        long halfUp = BitConverter.DoubleToInt64Bits(value) + (1L << (DroppedBits - 1));
        return BitConverter.Int64BitsToDouble(halfUp & (-1L << DroppedBits));
    }

    /// <summary>The powers ratio⁰ to ratio^highest, clamped below at <see cref="MinPower"/>.</summary>
    public static float[] Powers(float ratio, int highest)
    {
        var powers = new float[highest + 1];
        for (int exponent = 0; exponent <= highest; exponent++)
            powers[exponent] = exponent == 0 ? 1 : Math.Max(powers[exponent - 1] * ratio, MinPower);
        return powers;
    }

    /// <summary>A cooling schedule: temperatures that fall geometrically from the first to the last.</summary>
    public static IEnumerable<double> CoolingSchedule(double first, double last, int steps) =>
        Enumerable
            .Range(0, steps)
            .Select(step => Round(first * Math.Pow(last / first, step / Math.Max(1.0, steps - 1))));

    /// <summary>
    /// Up to 65,536 samples of Gumbel noise, for the Gumbel-max trick: the choice that minimises cost −
    /// temperature·noise is a draw from the Boltzmann distribution, with no exponential to compute.
    /// </summary>
    public static ReadOnlySpan<float> GumbelNoise(int length, SeededRandom random) =>
        GumbelTable.AsSpan(random.Next(NoiseSamples - length), length);

    private static float[] DrawGumbel()
    {
        var random = new SeededRandom(0);
        float Draw() => (float)Round(-Math.Log(-Math.Log(random.NextDouble())));
        return [.. Enumerable.Range(0, NoiseSamples).Select(_ => Draw())];
    }
}
