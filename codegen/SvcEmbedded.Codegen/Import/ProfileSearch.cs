using System.Security.Cryptography;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Import;

/// <summary>
/// Recovers a codebook's profile from its fingerprint, since a list of memory words states only the fingerprint. The
/// search varies the profile's bytes in the descriptor until the hash matches.
/// </summary>
internal sealed class ProfileSearch
{
    // Enough to try every profile for a matrix of 500 bytes, and every change of a single setting for the largest
    // matrix.
    private const long MaxBytesHashed = 1L << 30;

    // The descriptor offset (see docs/files.md) and range of sample bits, soft bits, rounding, MMP breadth and erasure
    // threshold.
    private static readonly (int Offset, int Min, int Max)[] Settings =
    [
        (5, 2, 16),
        (6, 2, 16),
        (7, 0, 1),
        (8, 1, Profile.MaxMmpBreadth),
        (9, 0, 255),
    ];

    private readonly byte[] wanted;
    private readonly byte[] hashInput;
    private readonly byte[] hash = new byte[SHA256.HashSizeInBytes];
    private long bytesLeft = MaxBytesHashed;

    private ProfileSearch(Codebook start, string fingerprint)
    {
        wanted = Convert.FromHexString(fingerprint);
        hashInput = [.. CodebookDescriptor.ToBytes(start), .. start.Matrix.Packed];
    }

    /// <summary>
    /// Returns the codebook that has the fingerprint, or null. Profiles that differ from the starting codebook's in the
    /// fewest settings are tried first.
    /// </summary>
    public static Codebook? Find(Codebook start, string fingerprint)
    {
        var search = new ProfileSearch(start, fingerprint);
        bool isFound = Enumerable
            .Range(0, Settings.Length + 1)
            .Any(changes => search.TryChanges(changes, firstSetting: 0));
        return isFound ? CodebookDescriptor.ToCodebook(search.hashInput, start.Matrix.Packed) : null;
    }

    /// <summary>
    /// Tries every way to change the given number of settings. On success, the matching values stay in the descriptor.
    /// </summary>
    private bool TryChanges(int changes, int firstSetting)
    {
        if (changes == 0)
        {
            bytesLeft -= hashInput.Length;
            SHA256.HashData(hashInput, hash);
            return hash.AsSpan().StartsWith(wanted);
        }

        for (int setting = firstSetting; setting <= Settings.Length - changes; setting++)
        {
            (int offset, int min, int max) = Settings[setting];
            byte original = hashInput[offset];
            for (int value = min; value <= max && bytesLeft > 0; value++)
            {
                hashInput[offset] = (byte)value;
                if (value != original && TryChanges(changes - 1, setting + 1))
                    return true;
            }

            hashInput[offset] = original;
        }

        return false;
    }
}
