namespace SvcEmbedded.Harness.Links;

/// <summary>The device is wrong in a way that belongs to no single vector. The verdict is a mismatch.</summary>
internal sealed class DeviceFaultException(string message) : Exception(message);
