using SvcEmbedded.Common.Files;
using SvcEmbedded.Kits;

namespace SvcEmbedded.Cli.Output;

internal static class CommandOutput
{
    /// <summary>The writer for every command's files. It protects the codebook of a generated folder.</summary>
    public static OutputWriter Writer { get; } = new(KitFolder.WhyProtected);
}
