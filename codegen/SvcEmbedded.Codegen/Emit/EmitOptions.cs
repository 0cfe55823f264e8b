namespace SvcEmbedded.Codegen.Emit;

internal enum ByteOrder
{
    Little,
    Big,
}

/// <summary>The groups of <see cref="EmitOptions"/> that a format may take.</summary>
[Flags]
internal enum RomOptions
{
    None = 0,
    Prefix = 1,
    BaseAddress = 2,

    /// <summary>The word width and the byte order.</summary>
    Words = 4,
}

/// <summary>
/// The options of emit. Null means that the option was not given. An option that does not apply to the chosen format is
/// refused.
/// </summary>
internal sealed record EmitOptions
{
    public Prefix? Prefix { get; init; }

    public Prefix PrefixOrDefault => Prefix ?? Prefix.Default;

    public uint? BaseAddress { get; init; }

    public int? WordWidth { get; init; }

    public ByteOrder? ByteOrder { get; init; }
}
