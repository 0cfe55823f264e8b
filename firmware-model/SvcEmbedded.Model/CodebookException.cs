namespace SvcEmbedded.Model;

/// <summary>A matrix, mapping, profile or codebook file is not valid. The message names the cause.</summary>
public sealed class CodebookException : Exception
{
    internal CodebookException(string message)
        : base(message) { }

    internal static int RequireInRange(string name, int value, int min, int max) =>
        value >= min && value <= max
            ? value
            : throw new CodebookException($"{name} must be from {min} to {max}, but is {value}");
}
