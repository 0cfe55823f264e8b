using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// The sample file formats, specified in docs/samples.md. The raw formats are little-endian, with I and Q interleaved.
/// </summary>
internal enum SampleFormat
{
    Csv,
    Cu8,
    Cs8,
    Int16,
    Float32,
    Float64,
    Cu16,
    Sc16q11,
    Wav,
    Npy,
    Sigmf,
}

/// <summary>Looks up sample formats by name or file extension, and gives their raw value types.</summary>
internal static class SampleFormats
{
    /// <summary>The names of the formats that have no header.</summary>
    public static string[] RawNames =>
        [.. Enum.GetValues<SampleFormat>().Where(format => format.Raw() is not null).Select(format => format.Name())];

    /// <summary>The value type of a raw (headerless) format, or null for any other format.</summary>
    public static RawType? Raw(this SampleFormat format) =>
        format switch
        {
            SampleFormat.Cu8 => RawType.UInt8,
            SampleFormat.Cs8 => RawType.Int8,
            SampleFormat.Int16 => RawType.Int16,
            SampleFormat.Float32 => RawType.Float32,
            SampleFormat.Float64 => RawType.Float64,
            SampleFormat.Cu16 => RawType.UInt16,
            SampleFormat.Sc16q11 => RawType.Q11,
            SampleFormat.Csv or SampleFormat.Wav or SampleFormat.Npy or SampleFormat.Sigmf => null,
        };

    /// <summary>The format with this name or synonym, ignoring case, or null if there is none.</summary>
    public static SampleFormat? Find(string name)
    {
        string lower = name.ToLowerInvariant();
        return Enum.GetValues<SampleFormat>()
            .Where(format => format.Name() == lower || Synonyms(format).Contains(lower))
            .Cast<SampleFormat?>()
            .FirstOrDefault();
    }

    /// <summary>The format that a file's extension names.</summary>
    public static SampleFormat? OfPath(string path) => Find(ExtensionOf(path));

    /// <summary>Whether a file's extension is one that SoX and rtl_433 give to real samples.</summary>
    public static bool SuggestsRealSamples(string path) => ExtensionOf(path) is "u8" or "s8" or "s16" or "f32" or "f64";

    /// <summary>Whether a file's extension names packed or wide integers, which are not read.</summary>
    public static bool NamesUnreadIntegers(string path) =>
        ExtensionOf(path) is ['c', 'u' or 's', .. "4" or "12" or "32" or "64"];

    private static string ExtensionOf(string path) => Path.GetExtension(path).TrimStart('.').ToLowerInvariant();

    // In Universal Radio Hacker's names, as in NumPy's, the number counts the bits of I and Q together.
    private static string[] Synonyms(SampleFormat format) =>
        format switch
        {
            SampleFormat.Csv or SampleFormat.Npy or SampleFormat.Sc16q11 => [],
            SampleFormat.Cu8 => ["uint8", "u8", "uc8", "complex16u"],
            SampleFormat.Cs8 => ["int8", "s8", "sc8", "ci8", "c8", "complex16s"],
            SampleFormat.Int16 => ["cs16", "s16", "sc16", "ci16", "ci16_le", "c16", "complex32s"],
            SampleFormat.Float32 => ["cf32", "f32", "fc32", "cf32_le", "cfile", "complex", "complex64"],
            SampleFormat.Float64 => ["cf64", "f64", "fc64", "cf64_le", "complex128"],
            SampleFormat.Cu16 => ["uint16", "cu16_le", "complex32u"],
            SampleFormat.Wav => ["wave", "rf64"],
            SampleFormat.Sigmf => ["sigmf-meta", "sigmf-data"],
        };
}
