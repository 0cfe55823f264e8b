using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// Emits the codebook as C: a header of constants and declarations, and a source file that defines the tables.
/// </summary>
internal static class CTables
{
    public const string RomHeader = "svc_rom.h";

    // avr-gcc refuses a larger array.
    private const int MaxAvrBytes = 32767;

    public static IReadOnlyList<GeneratedFile> Files(Codebook book, Prefix prefix)
    {
        LinearStructure? linear = LinearStructure.Find(book);
        return
        [
            FirmwareFolder.WithPrefix("svc_tables.h", Header(book, linear is not null), prefix),
            FirmwareFolder.WithPrefix("svc_tables.c", Source(book, linear), prefix),
            FirmwareFolder.LoadSource(RomHeader, prefix),
        ];
    }

    private static string Header(Codebook book, bool isLinear) =>
        $$"""
            /* {{Banner.SourceLine(book)}} */
            #ifndef SVC_TABLES_H
            #define SVC_TABLES_H

            #include <stdint.h>

            #include "svc_rom.h"

            #define SVC_TABLES_VERSION 1
            #define SVC_FINGERPRINT "{{book.Fingerprint}}"

            #define SVC_BITS {{book.Bits}}
            #define SVC_CHIPS {{book.Chips}}
            #define SVC_COLUMNS {{book.Columns}}
            #define SVC_COLUMN_BYTES {{book.Matrix.BytesPerColumn}}

            #define SVC_GROUPED {{GroupedFlag(book.Mapping.Kind)}} /* 0 is colex */
            #define SVC_I_BITS {{book.Mapping.IBits}}
            #define SVC_Q_BITS {{book.Mapping.QBits}}
            #define SVC_USED_COLUMNS {{book.Mapping.Columns}}
            #define SVC_LINEAR {{(isLinear ? 1 : 0)}} /* 1 where svc_checks gives the same matrix */

            #define SVC_SAMPLE_BITS {{book.Profile.SampleBits}}
            #define SVC_AMPLITUDE {{book.Profile.Amplitude}}
            #define SVC_SOFT_BITS {{book.Profile.SoftBits}}
            #define SVC_ROUND_NEAREST {{NearestFlag(book.Profile.Rounding)}} /* 0 is truncate */
            #define SVC_MMP_BREADTH {{book.Profile.MmpBreadth}}
            #define SVC_ERASURE_THRESHOLD {{book.Profile.ErasureThreshold}}
            {{AvrLimit(book, isLinear)}}
            #ifdef __cplusplus
            extern "C" {
            #endif

            /* Column after column. Chip r is bit r % 8 of its column's byte r / 8, and a set bit is -1.
             * Read every table with SVC_ROM_BYTE. */
            #ifndef SVC_NO_MATRIX
            extern const uint8_t SVC_ROM svc_matrix[{{book.Matrix.Packed.Length}}];
            #endif
            extern const uint8_t SVC_ROM svc_fingerprint[8];
            {{(isLinear ? ChecksDeclaration(book) : "")}}
            #ifdef __cplusplus
            }
            #endif

            #endif

            """;

    private static string AvrLimit(Codebook book, bool isLinear)
    {
        if (book.Matrix.Packed.Length <= MaxAvrBytes)
            return "";
        string remedy = isLinear
            ? "#define SVC_NO_MATRIX /* it is too large for avr-gcc, and the checks stand in for it */"
            : $"#error \"The matrix takes {book.Matrix.Packed.Length} bytes, and avr-gcc allows {MaxAvrBytes}.\"";
        return $"\n#if defined(__AVR__) && !defined(SVC_NO_MATRIX)\n{remedy}\n#endif\n";
    }

    private static string ChecksDeclaration(Codebook book) =>
        $$"""

            /* 16 bits for each of i0, q0, i1, q1, ..., low byte first. A rail's columns are numbered by their
             * word, (group << index bits) | index. The entry is -1 where (check & word) has odd parity, or
             * the other way round if the bit above the word's top bit is set. */
            extern const uint8_t SVC_ROM svc_checks[{{4 * book.Chips}}];

            """;

    private static string Source(Codebook book, LinearStructure? linear) =>
        $$"""
            /* {{Banner.SourceLine(book)}} */
            #include "svc_tables.h"

            #ifndef SVC_NO_MATRIX
            const uint8_t SVC_ROM svc_matrix[{{book.Matrix.Packed.Length}}] = {
            {{string.Join('\n', ColumnLines(book.Matrix))}}
            };
            #endif
            {{(linear is null ? "" : ChecksDefinition(linear))}}
            const uint8_t SVC_ROM svc_fingerprint[8] = { {{FormatBytes(Convert.FromHexString(book.Fingerprint))}} };

            """;

    private static string ChecksDefinition(LinearStructure linear)
    {
        string Check(int rail, int chip)
        {
            int sign = linear.Sign(rail, chip) < 0 ? linear.Words(rail) : 0;
            int check = sign | linear.Check(rail, chip);
            return FormatBytes([(byte)check, (byte)(check >> 8)]);
        }

        IEnumerable<string> lines = Enumerable
            .Range(0, linear.Chips)
            .Select(chip => $"    {Check(0, chip)}, {Check(1, chip)}, /* chip {chip} */");
        return $$"""

            const uint8_t SVC_ROM svc_checks[{{4 * linear.Chips}}] = {
            {{string.Join('\n', lines)}}
            };

            """;
    }

    public static int GroupedFlag(MappingKind kind) =>
        kind switch
        {
            MappingKind.Colex => 0,
            MappingKind.Grouped => 1,
        };

    public static int NearestFlag(Rounding rounding) =>
        rounding switch
        {
            Rounding.Truncate => 0,
            Rounding.Nearest => 1,
        };

    private static IEnumerable<string> ColumnLines(SpreadingMatrix matrix)
    {
        for (int column = 0; column < matrix.Columns; column++)
            yield return $"    {FormatBytes(matrix.Column(column).ToArray())}, /* {column} */";
    }

    private static string FormatBytes(byte[] bytes) => string.Join(", ", bytes.Select(value => $"0x{value:x2}"));
}
