using System.Globalization;
using Microsoft.Extensions.Configuration;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Harness.Service;

/// <summary>
/// Reads typed values from one section of a configuration. It records which keys were read so that unknown keys can be
/// refused: an ignored, misspelt key could silently weaken a test.
/// </summary>
internal sealed class SettingsSection(IConfiguration values, string folder)
{
    private readonly HashSet<string> read = new(StringComparer.OrdinalIgnoreCase);

    public InputException InvalidValue(string key, string expected)
    {
        string found = values[key] is string value ? $", but is '{value}'" : "";
        return new InputException($"{values.GetSection(key).Path} must be {expected}{found}");
    }

    public IEnumerable<IConfigurationSection> Children(string key)
    {
        read.Add(key);
        return values.GetSection(key).GetChildren();
    }

    /// <summary>The items of a list, or a single value.</summary>
    public IEnumerable<string> Texts(string key) =>
        [.. Children(key).Select(item => item.Value ?? ""), values[key] ?? ""];

    public string? Text(string key) => Children(key).Any() ? throw InvalidValue(key, "a single value") : values[key];

    public string? File(string key)
    {
        if (Text(key) is not string path)
            return null;
        if (path.Length == 0 || path.Contains('\0'))
            throw InvalidValue(key, "a path");
        return Path.Combine(folder, path);
    }

    public bool? Flag(string key)
    {
        if (Text(key) is not string text)
            return null;
        return bool.TryParse(text, out bool on) ? on : throw InvalidValue(key, "true or false");
    }

    public long? Integer(string key, long min, long max)
    {
        if (Text(key) is not string text)
            return null;
        bool isWhole = long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long value);
        if (!isWhole || value < min || value > max)
            throw InvalidValue(key, $"a whole number from {min} to {max}");
        return value;
    }

    public TimeSpan? Seconds(string key, double max)
    {
        if (Text(key) is not string text)
            return null;
        if (ParseSeconds(text) is double seconds && seconds >= LinkSettings.MinSeconds && seconds <= max)
            return TimeSpan.FromSeconds(seconds);
        throw InvalidValue(key, $"{LinkSettings.MinSeconds} to {max} seconds, as a number or as [d.]hh:mm:ss");
    }

    public void RejectUnknownKeys(params string[] tolerated)
    {
        bool IsUnknown(IConfigurationSection child) => !read.Contains(child.Key) && !tolerated.Contains(child.Key);
        if (values.GetChildren().FirstOrDefault(IsUnknown) is IConfigurationSection unknown)
            throw new InputException($"{unknown.Path} is not a setting. Here there can be: {string.Join(", ", read)}");
    }

    /// <summary>Parses seconds or [d.]hh:mm:ss. .NET's own binding would read a bare number as days.</summary>
    private static double? ParseSeconds(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds))
            return seconds;
        bool isSpan = TimeSpan.TryParseExact(text, "c", CultureInfo.InvariantCulture, out TimeSpan span);
        return isSpan && text.AsSpan().Count(':') == 2 ? span.TotalSeconds : null;
    }
}
