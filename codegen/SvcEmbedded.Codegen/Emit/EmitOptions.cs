namespace SvcEmbedded.Codegen.Emit;

internal enum ByteOrder
{
    Little,
    Big,
}

/// <summary>A null is an option not given. One that is given to a format that has no use for it is refused.</summary>
internal sealed record EmitOptions
{
    public Prefix? Prefix { get; init; }

    public uint? BaseAddress { get; init; }

    public int? WordWidth { get; init; }

    public ByteOrder? ByteOrder { get; init; }
}
