namespace SvcEmbedded.Radio.Transceivers;

/// <summary>One byte of a chip's configuration.</summary>
/// <param name="Name">The register, or the command and its parameter.</param>
/// <param name="Address">The register's address, or the command's opcode.</param>
/// <param name="Value">The byte to write.</param>
internal sealed record RegisterWrite(string Name, byte Address, byte Value)
{
    /// <summary>The low byte of a value.</summary>
    public static RegisterWrite Of(string name, byte address, int value) => new(name, address, (byte)value);
}
