using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.SampleFiles;

/// <summary>Parses one message, as a user types it or a spreadsheet saves it.</summary>
internal static partial class MessageCell
{
    public static int Parse(Cell cell, Mapping mapping)
    {
        ReadOnlySpan<char> text = cell.Text.Span;
        double? value = WholeNumber.Parse(text);
        if (value is null && Thousands().IsMatch(text))
        {
            throw new InputException(
                $"{cell.Quoted} may have a thousands separator or a decimal mark: write the message as digits alone"
            );
        }

        if (value is null && cell.IsInteger && DecimalNumber().IsMatch(text))
            value = cell.Value;
        return value < mapping.Messages
            ? (int)value
            : throw new InputException(
                $"{cell.Quoted} is not a message: {mapping.Bits} bits carry 0 to {mapping.Messages - 1}, "
                    + "written in decimal, as 0x... or as 0b..."
            );
    }

    [GeneratedRegex(@"\A\+?[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Thousands();

    // An exponent needs a sign or a decimal mark, since 1E2 may be hexadecimal without its 0x.
    [GeneratedRegex(@"\A\+?[0-9]+([.,][0-9]+([eE][-+]?[0-9]+)?|[eE][-+][0-9]+)?\z")]
    private static partial Regex DecimalNumber();
}
