using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;
using static System.FormattableString;

namespace SvcEmbedded.Radio.Output;

/// <summary>
/// Formats rows as CSV, or as JSON with rtl_433's keys and units. No name or value has a character that needs escaping.
/// </summary>
internal sealed class RowFormat
{
    // Most readers of JSON hold a number in a double, so a wider field is a string of digits.
    private const int MaxJsonNumberBits = 53;

    private static readonly Column Sample = new("sample", row => Invariant($"{row.Burst.Sample}"));
    private static readonly Column Message = new("message", row => row.Burst.Content);
    private static readonly Column Payload = new("payload", row => row.Burst.Content, IsString: true);
    private static readonly Column Offset = new("offset_hz", row => Tenths(row.Burst.OffsetHz));
    private static readonly Column Snr = new("snr_db", row => Tenths(row.Burst.SnrDb));
    private static readonly Column Level = new("level_db", row => Tenths(row.Burst.LevelDb));
    private static readonly Column Confidence = new("confidence", row => Invariant($"{row.Burst.Decision.Confidence}"));
    private static readonly Column Erased = new("erased", row => row.Burst.Decision.Erased ? "1" : "0");
    private static readonly Column Index = new("index", row => Invariant($"{row.Burst.Index:F3}"));
    private static readonly Column Repeats = new("repeats", row => Invariant($"{row.Repeats}"));
    private static readonly Column Frequency = new("freq", row =>
        row.CentreHz is double centre ? Invariant($"{(centre + row.Burst.OffsetHz) / 1e6:F6}") : null
    );
    private static readonly Column Noise = new("noise", row =>
        Tenths(Math.Round(row.Burst.LevelDb, 1) - Math.Round(row.Burst.SnrDb, 1))
    );

    private readonly Column[] columns;

    /// <param name="options">What the user chose.</param>
    /// <param name="waveform">The modulation and the sample rate.</param>
    /// <param name="messageBits">The width of a single codeword's message.</param>
    /// <param name="packet">The packets' format, or null for single codewords.</param>
    public RowFormat(RowSettings options, Waveform waveform, int messageBits, PacketFormat? packet)
    {
        bool isMsk = waveform.Modulation.Kind == ModulationKind.Msk;
        Column content = packet is null ? Message : Payload;
        Column time = new("time", row => FormatTime(row, waveform.SampleRate), IsString: true);
        Column[] index = When(waveform.Modulation.HasIndex, Index);
        Column[] repeats = When(options.RepeatSeconds is not null, Repeats);
        Column[] csv =
        [
            Sample,
            content,
            Offset,
            Snr,
            Level,
            Confidence,
            Erased,
            .. index,
            .. When(options.HasTime, time),
            .. repeats,
        ];
        Column[] jsonStart = [time, Constant("model", packet is null ? "SvcEmbedded-Codeword" : "SvcEmbedded-Packet")];
        Column[] jsonEnd =
        [
            content,
            .. repeats,
            .. When(packet is not null, Constant("mic", "CRC")),
            Constant("mod", isMsk ? "FSK" : "QPSK"),
            Frequency,
            Level with
            {
                Name = "rssi",
            },
            Snr with
            {
                Name = "snr",
            },
            Noise,
            Sample,
            Offset,
            Confidence,
            Erased,
            .. index,
        ];

        // A list of fields that serves one format serves the other too.
        IEnumerable<string> taken = csv.Concat(jsonStart).Concat(jsonEnd).Select(column => column.Name);
        int bits = (8 * packet?.Bytes) ?? messageBits;
        (List<Field> named, UnnamedBits) = options.Fields is null
            ? ([], 0)
            : Field.ParseList(options.Fields, bits, taken);
        Column[] fields = [.. named.Select(ColumnOf)];
        IsJson = options.IsJson;
        columns = IsJson ? [.. jsonStart, .. fields, .. jsonEnd] : [.. csv, .. fields];
    }

    public bool IsJson { get; }

    /// <summary>The number of bits after the last field of a list.</summary>
    public int UnnamedBits { get; }

    /// <summary>The first line with its line end. JSON has none.</summary>
    public string Header => IsJson ? "" : string.Join(',', columns.Select(column => column.Name)) + "\n";

    /// <summary>A number with one decimal. Adding 0 turns −0 into 0.</summary>
    public static string Tenths(double value) => Invariant($"{Math.Round(value, 1) + 0.0:F1}");

    /// <summary>A row with its line end.</summary>
    public string Line(Row row)
    {
        if (!IsJson)
            return string.Join(',', columns.Select(column => column.Value(row))) + "\n";
        IEnumerable<string> members =
            from column in columns
            let value = column.Value(row)
            where value is not null
            select $"\"{column.Name}\":{(column.IsString ? $"\"{value}\"" : value)}";
        return $"{{{string.Join(',', members)}}}\n";
    }

    /// <summary>As rtl_433 gives it with -M time:iso:usec:tz:utc, and for a file with no date by default.</summary>
    private static string FormatTime(Row row, double sampleRate) =>
        row.Time is DateTimeOffset time
            ? Invariant($"{time.UtcDateTime:yyyy-MM-ddTHH:mm:ss.ffffff}Z")
            : Invariant($"@{row.Burst.Sample / sampleRate:F6}s");

    private static Column ColumnOf(Field field) =>
        new(field.Name, row => Invariant($"{field.ValueIn(row.Burst)}"), IsString: field.Bits > MaxJsonNumberBits);

    private static Column Constant(string name, string text) => new(name, _ => text, IsString: true);

    private static Column[] When(bool isWanted, Column column) => isWanted ? [column] : [];

    /// <summary>A column of CSV, or a key of JSON. A null value leaves the key out.</summary>
    private sealed record Column(string Name, Func<Row, string?> Value, bool IsString = false);
}
