namespace SvcEmbedded.Model;

/// <summary>How a soft value is rounded when the block's right shift drops low bits.</summary>
public enum Rounding
{
    /// <summary>To the nearest integer, with halves going toward +∞.</summary>
    Nearest = 0,

    /// <summary>Toward −∞, as an arithmetic right shift does.</summary>
    Truncate = 1,
}

/// <summary>
/// The settings of the fixed-point path. A value out of range throws <see cref="CodebookException"/>.
/// </summary>
public sealed record Profile
{
    internal const int MaxMmpBreadth = 16;

    // ⌊32768/√2⌋
    private const int AmplitudeAt16Bits = 23170;

    /// <summary>The width in bits of a transmitted or received sample, 2 to 16.</summary>
    public int SampleBits
    {
        get;
        init => field = CodebookException.RequireInRange("sample bits", value, 2, 16);
    } = 16;

    /// <summary>The width in bits of a soft value, 2 to 16.</summary>
    public int SoftBits
    {
        get;
        init => field = CodebookException.RequireInRange("soft bits", value, 2, 16);
    } = 8;

    /// <summary>How soft values are rounded.</summary>
    public Rounding Rounding
    {
        get;
        init => field = (Rounding)CodebookException.RequireInRange("rounding", (int)value, 0, 1);
    }

    /// <summary>The number of candidates that each level of multipath matching pursuit keeps, 1 to 16.</summary>
    public int MmpBreadth
    {
        get;
        init => field = CodebookException.RequireInRange("MMP breadth", value, 1, MaxMmpBreadth);
    } = 4;

    /// <summary>The minimum confidence of a block that is not erased, 0 (never erase) to 255.</summary>
    public int ErasureThreshold
    {
        get;
        init => field = CodebookException.RequireInRange("erasure threshold", value, 0, 255);
    }

    /// <summary>The magnitude of a transmitted sample: full scale over √2, rounded down.</summary>
    public int Amplitude => AmplitudeAt16Bits >> (16 - SampleBits);

    /// <summary>The magnitude at which received samples saturate.</summary>
    internal int SampleLimit => (1 << (SampleBits - 1)) - 1;

    /// <summary>The magnitude at which soft values saturate.</summary>
    internal int SoftLimit => (1 << (SoftBits - 1)) - 1;
}
