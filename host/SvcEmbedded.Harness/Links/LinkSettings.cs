namespace SvcEmbedded.Harness.Links;

/// <summary>The baud rate, timeouts, control lines and logging of a link.</summary>
internal sealed record LinkSettings
{
    public const int MinBaud = 50;
    public const int MaxBaud = 100_000_000;
    public const double MinSeconds = 0.01;
    public const double MaxSeconds = 3600;

    /// <summary>The serial port's baud rate. On any link it also sets the time allowed for a frame's bytes.</summary>
    public int Baud { get; init; } = 115_200;

    /// <summary>How long a device may go without a valid answer before the run ends.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How long to wait for a reply before asking again.</summary>
    public TimeSpan RetryAfter { get; init; } = TimeSpan.FromSeconds(0.5);

    /// <summary>Whether to assert DTR. Null asserts DTR if the port has that line.</summary>
    public bool? Dtr { get; init; }

    /// <summary>Whether to assert RTS. Null asserts RTS if the port has that line.</summary>
    public bool? Rts { get; init; }

    /// <summary>The path of a log of every byte in each direction, or null for no log.</summary>
    public string? RawLog { get; init; }

    /// <summary>The time to transmit bytes. With its start and stop bits, a byte takes ten bit times.</summary>
    public static TimeSpan WireTime(long bytes, int baud) => TimeSpan.FromSeconds(10.0 * bytes / baud);
}
