namespace SvcEmbedded.Common.Errors;

internal static class SizeLimit
{
    /// <summary>For a file that is read whole. The largest matrix takes 26 MiB as numpy.savetxt writes it.</summary>
    public const int MaxFileBytes = 64 << 20;

    /// <summary>Room for a transposed matrix and pages of prose.</summary>
    public const int MaxTableLines = 20_000;

    public const int MaxArrays = 4096;

    /// <summary>Refuses an input that has more of something than its reader is ready for.</summary>
    public static void Check(long count, int limit, string what)
    {
        if (count > limit)
            throw new InputException($"it is past the limit of {limit} {what}");
    }
}
