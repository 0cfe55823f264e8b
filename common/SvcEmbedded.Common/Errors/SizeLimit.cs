namespace SvcEmbedded.Common.Errors;

/// <summary>The limits on the size of inputs that several readers share, and the check that enforces a limit.</summary>
internal static class SizeLimit
{
    /// <summary>
    /// The limit for a file that is read whole. The largest matrix takes 26 MiB as numpy.savetxt writes it.
    /// </summary>
    public const int MaxFileBytes = 64 << 20;

    /// <summary>Enough lines for the largest matrix when transposed, and for pages of prose.</summary>
    public const int MaxTableLines = 20_000;

    public const int MaxArrays = 4096;

    /// <summary>Refuses the input if the count exceeds the limit. The message names what was counted.</summary>
    public static void Check(long count, int limit, string what)
    {
        if (count > limit)
            throw new InputException($"it is past the limit of {limit} {what}");
    }
}
