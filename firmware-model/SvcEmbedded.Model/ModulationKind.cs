namespace SvcEmbedded.Model;

/// <summary>How a codeword goes on the air.</summary>
internal enum ModulationKind
{
    /// <summary>From an I/Q transmitter, with a root-raised-cosine pulse.</summary>
    Qpsk,

    /// <summary>From an FSK radio, by way of <see cref="MskPrecoder"/>.</summary>
    Msk,
}
