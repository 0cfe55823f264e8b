using System.Buffers;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.SampleFiles;

/// <summary>
/// Parses one payload. It must have two digits for every byte, so a cell that a spreadsheet has turned into a number,
/// such as 12 for 0012 or 1.00E+10 for 1e10, is refused.
/// </summary>
internal static class PayloadCell
{
    public static byte[] Parse(Cell cell, int bytes)
    {
        ReadOnlySpan<char> digits = cell.Text.Span is ['0', 'x' or 'X', .. var rest] ? rest : cell.Text.Span;
        var payload = new byte[bytes];
        if (digits.Length == 2 * bytes && Convert.FromHexString(digits, payload, out _, out _) == OperationStatus.Done)
            return payload;

        string advice =
            cell.Kind == CellKind.Number ? ". A spreadsheet drops leading zeros unless the column is text" : "";
        throw new InputException(
            $"{cell.Quoted} is not a payload: --packet-bytes {bytes} takes {2 * bytes} hexadecimal digits{advice}"
        );
    }
}
