using SvcEmbedded.Analysis;
using SvcEmbedded.Model;

namespace SvcEmbedded.Design.Methods;

/// <summary>The design methods: the values of --method.</summary>
internal enum Method
{
    Best,
    ErrorRate,
    Coherence,
    Ophm,
    Oca,
    Bernoulli,
    Pm,
    Cbm,
    Phm,
    Bgm,
}

/// <summary>What to design. A setting left null takes the method's default.</summary>
internal sealed record DesignRequest(int Bits, int Chips)
{
    public Method Method { get; init; } = Method.Best;

    public MappingKind Mapping { get; init; } = MappingKind.Colex;

    /// <summary>The exact number of columns under colex; the maximum under grouped.</summary>
    public int? Columns { get; init; }

    public ulong Seed { get; init; } = 1;

    /// <summary>
    /// The number of independent tries of one of the paper's methods. The least coherent result is kept.
    /// </summary>
    public int? Restarts { get; init; }

    /// <summary>The length of a search, in units of work, never of time.</summary>
    public int? Effort { get; init; }

    /// <summary>The channel whose error rate is minimised.</summary>
    public Channel? Channel { get; init; }

    /// <summary>The order of the Hadamard matrix from which OPHM and PHM take their rows and columns.</summary>
    public int? HadamardOrder { get; init; }

    public Profile Profile { get; init; } = new();
}
