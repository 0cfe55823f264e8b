using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// The prefix of every emitted name. With a suffix, it is a valid identifier in C, C#, Verilog and VHDL.
/// </summary>
internal sealed partial record Prefix
{
    private const int MaxLength = 32;

    private Prefix(string text) => Lower = text.ToLowerInvariant();

    public static Prefix Default { get; } = new("svc");

    public string Lower { get; }

    public string Upper => Lower.ToUpperInvariant();

    public static Prefix Parse(string text) =>
        TryParse(text)
        ?? throw new InputException(
            $"the prefix '{text}' must be a letter, then up to 31 letters, digits and single underscores"
        );

    /// <summary>
    /// Returns null for an invalid prefix. A final underscore is dropped, since the emitter adds its own.
    /// </summary>
    public static Prefix? TryParse(string text) =>
        ValidPrefix().IsMatch(text) && text.Length <= MaxLength ? new Prefix(text.TrimEnd('_')) : null;

    // VHDL forbids two underscores in a row, and C++ reserves them.
    [GeneratedRegex(@"\A[A-Za-z](_?[A-Za-z0-9])*_?\z")]
    private static partial Regex ValidPrefix();
}
