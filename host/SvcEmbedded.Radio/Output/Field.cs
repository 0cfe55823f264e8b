using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Radio.Output;

/// <summary>A named part of a message or a payload.</summary>
/// <param name="Name">Its column or key.</param>
/// <param name="Shift">The number of bits below it.</param>
/// <param name="Bits">Its width.</param>
/// <param name="IsSigned">Whether it is in two's complement.</param>
internal sealed partial record Field(string Name, int Shift, int Bits, bool IsSigned)
{
    private const string Unused = "_";

    /// <summary>Reads a list such as id:16,_:4,temperature:s12, which runs from the top bit down.</summary>
    /// <param name="list">The text of --fields.</param>
    /// <param name="totalBits">The width of a message or a payload.</param>
    /// <param name="takenNames">The names that a row has of its own.</param>
    /// <returns>The fields, and the number of bits after the list's end.</returns>
    public static (List<Field> Fields, int BitsLeft) ParseList(
        string list,
        int totalBits,
        IEnumerable<string> takenNames
    )
    {
        HashSet<string> names = new(takenNames, StringComparer.OrdinalIgnoreCase);
        List<Field> fields = [];
        int shift = totalBits;
        foreach (string item in list.Split(',', StringSplitOptions.TrimEntries))
        {
            Match parts = Syntax().Match(item);
            if (!parts.Success)
            {
                throw new InputException(
                    $"--fields has {Phrases.Quote(item)}, but a field is NAME:BITS, or NAME:sBITS if it is signed. "
                        + "A name has ASCII letters, digits, _ and -, and starts with a letter or _"
                );
            }

            string name = parts.Groups["name"].Value;
            int bits = int.Parse(parts.Groups["bits"].Value, CultureInfo.InvariantCulture);
            shift -= bits;
            if (name == Unused)
                continue;
            if (!names.Add(name))
                throw new InputException($"--fields has the name '{name}', which a row has already: choose another");
            fields.Add(new Field(name, shift, bits, IsSigned: parts.Groups["signed"].Success));
        }

        if (shift < 0)
        {
            throw new InputException(
                $"--fields has {totalBits - shift} bits, but a burst carries only {totalBits}: "
                    + "for packets, check --packet-bytes"
            );
        }

        return (fields, shift);
    }

    public BigInteger ValueIn(Burst burst)
    {
        BigInteger whole = burst.Payload is null
            ? burst.Decision.Message
            : new BigInteger(burst.Payload, isUnsigned: true, isBigEndian: true);
        BigInteger range = BigInteger.One << Bits;
        BigInteger value = (whole >> Shift) % range;
        return IsSigned && 2 * value >= range ? value - range : value;
    }

    [GeneratedRegex(@"\A(?<name>[A-Za-z_][A-Za-z0-9_-]*):(?<signed>s)?(?<bits>[1-9][0-9]{0,3})\z")]
    private static partial Regex Syntax();
}
