namespace SvcEmbedded.Common.Errors;

/// <summary>
/// An error in the user's arguments or files. The message names the cause and, where possible, the remedy.
/// </summary>
internal sealed class InputException(string message) : Exception(message);
