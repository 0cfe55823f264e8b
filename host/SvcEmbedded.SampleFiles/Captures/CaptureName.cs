using System.Text.RegularExpressions;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles.Captures;

/// <summary>
/// What a file's name says of its samples, by rtl_433's convention, as in g001_433.92M_250k.cu8. A bare M is a
/// frequency and a bare k is a rate. Case does not matter, and the last of several numbers counts.
/// </summary>
/// <param name="Frequency">The centre in Hz, or null.</param>
/// <param name="SampleRate">In samples per second, or null.</param>
internal sealed partial record CaptureName(double? Frequency, double? SampleRate)
{
    public static CaptureName Parse(string path)
    {
        var name = new CaptureName(null, null);
        foreach (Match part in NumberWithUnit().Matches(Path.GetFileName(path).ToUpperInvariant()))
        {
            string prefix = part.Groups["prefix"].Value;
            if (SiNumber.Parse(part.Groups["number"].Value + prefix) is not (> 0 and double value))
                continue;
            name = (prefix, part.Groups["unit"].Value) switch
            {
                ("M", "") or (_, "HZ") => name with { Frequency = value },
                ("K", "") or (_, "SPS") => name with { SampleRate = value },
                _ => name,
            };
        }

        return name;
    }

    [GeneratedRegex(@"(?<![A-Z0-9])(?<number>[0-9]+(\.[0-9]+)?)(?<prefix>[KMG]?)(?<unit>HZ|SPS)?(?![A-Z0-9])")]
    private static partial Regex NumberWithUnit();
}
