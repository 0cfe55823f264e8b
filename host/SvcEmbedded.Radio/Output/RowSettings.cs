namespace SvcEmbedded.Radio.Output;

/// <summary>How the rows are written.</summary>
internal sealed record RowSettings
{
    /// <summary>A JSON object per line, in place of CSV.</summary>
    public bool IsJson { get; init; }

    /// <summary>Whether CSV has a column for the time. JSON always has the time.</summary>
    public bool HasTime { get; init; }

    /// <summary>The list of fields, as <see cref="Field.ParseList"/> reads it, or null.</summary>
    public string? Fields { get; init; }

    /// <summary>Equal bursts within this time of the first give one row. Null gives each burst its row.</summary>
    public double? RepeatSeconds { get; init; }

    public bool Appends { get; init; }
}
