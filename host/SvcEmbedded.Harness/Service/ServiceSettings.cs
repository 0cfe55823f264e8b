using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Targets;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Service;

/// <summary>The settings of one device in the service. They match the options of svce verify.</summary>
internal sealed record DeviceSettings(string Name, Codebook Book, Target Target, LinkSettings Link)
{
    public string? Vectors { get; init; }

    public long Count { get; init; }

    public long Seeded { get; init; }

    public ulong Seed { get; init; }

    public Requirements Require { get; init; } = Requirements.None;
}

/// <summary>The configuration of docs/service.md, fully validated before any device is opened.</summary>
internal sealed partial record ServiceSettings(
    TimeSpan? Duration,
    string Reports,
    IReadOnlyList<DeviceSettings> Devices
)
{
    private const string DefaultReports = "reports";
    private const string VariablePrefix = "SVCE_";
    private const int MaxFileBytes = 1 << 20;
    private const double MaxDrainSeconds = 3600;
    private const double MaxDurationSeconds = 40 * 24 * 3600;

    private static readonly TimeSpan DefaultDrain = TimeSpan.FromSeconds(3);

    /// <summary>
    /// How long to wait for outstanding replies after a stop. The wait catches a device that died just before the stop.
    /// </summary>
    public TimeSpan Drain { get; private init; }

    /// <summary>Loads the file, then SVCE_ variables, then Key=Value overrides. Later sources win.</summary>
    public static IConfigurationRoot Load(string path, IEnumerable<string> overrides)
    {
        if (overrides.FirstOrDefault(item => item.IndexOf('=') < 1) is string item)
            throw new InputException($"--set needs KEY=VALUE, but got '{item}'");
        using var json = new MemoryStream(OutputFile.Utf8.GetBytes(InputFile.ReadText(path, MaxFileBytes)));
        try
        {
            return new ConfigurationBuilder()
                .AddJsonStream(json)
                .AddEnvironmentVariables(VariablePrefix)
                .AddCommandLine([.. overrides])
                .Build();
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException)
        {
            throw new InputException(
                error is JsonException { LineNumber: long line }
                    ? $"{path}: the JSON is broken or cut short at line {line + 1}"
                    : $"{path}: {error.Message}"
            );
        }
    }

    /// <summary>The report folder, even if the rest of the configuration is invalid.</summary>
    public static string ReportFolder(IConfiguration configuration, string folder) =>
        new SettingsSection(configuration, folder).File("Reports") ?? Path.Combine(folder, DefaultReports);

    /// <summary>
    /// The report folder when the file cannot be loaded. It comes from an override or a variable, or else from a search
    /// of the file's text for "Reports".
    /// </summary>
    public static string ReportFolderOfBrokenFile(string path, IEnumerable<string> overrides)
    {
        bool isReadable = File.Exists(path) && new FileInfo(path).Length is > 0 and <= MaxFileBytes;
        Match stated = ReportsKey().Match(isReadable ? InputFile.ReadText(path, MaxFileBytes) : "");
        IConfigurationRoot configuration = new ConfigurationBuilder()
            .AddCommandLine(
                stated.Success
                    ? [$"Reports={stated.Groups[1].Value.Replace(@"\\", @"\", StringComparison.Ordinal)}"]
                    : []
            )
            .AddEnvironmentVariables(VariablePrefix)
            .AddCommandLine([
                .. overrides.Where(item => item.StartsWith("Reports=", StringComparison.OrdinalIgnoreCase)),
            ])
            .Build();
        return ReportFolder(configuration, Path.GetDirectoryName(path) ?? "");
    }

    /// <summary>Validates a configuration. Relative paths start at the folder of the configuration file.</summary>
    public static ServiceSettings From(IConfigurationRoot configuration, string folder)
    {
        var top = new SettingsSection(configuration, folder);
        var settings = new ServiceSettings(
            top.Seconds("Duration", MaxDurationSeconds),
            ReportFolder(configuration, folder),
            [.. top.Children("Devices").Select(device => ReadDevice(new SettingsSection(device, folder)))]
        )
        {
            Drain = top.Seconds("Drain", MaxDrainSeconds) ?? DefaultDrain,
        };
        top.Children("Reports");
        top.Children("Logging");

        // A user's scripts may have SVCE_ variables of their own.
        IEnumerable<string> variables = configuration
            .Providers.OfType<EnvironmentVariablesConfigurationProvider>()
            .SelectMany(provider => provider.GetChildKeys([], null));
        top.RejectUnknownKeys(["$schema", .. variables]);
        if (settings.Devices.Count == 0)
            throw new InputException("the configuration lists no \"Devices\"");
        var byName = settings.Devices.GroupBy(device => device.Name, StringComparer.OrdinalIgnoreCase);
        if (byName.FirstOrDefault(same => same.Count() > 1) is { } duplicates)
            throw new InputException($"two devices are named '{duplicates.Key}'");
        OutputFile.RefuseDuplicateOutputs([
            .. settings.Devices.Select(device => device.Link.RawLog),
            .. ServiceReports.Paths(settings.Reports, settings.Devices.Select(device => device.Name)),
        ]);
        return settings;
    }

    private static DeviceSettings ReadDevice(SettingsSection device)
    {
        if (device.Text("Name") is not string name || !NamePattern().IsMatch(name))
            throw device.InvalidValue("Name", "up to 64 letters, digits, dots, hyphens and underscores");
        Codebook book = CodebookFile.Load(device.File("Book") ?? throw device.InvalidValue("Book", "a codebook file"));
        var defaults = new LinkSettings();
        var link = new LinkSettings
        {
            Baud = (int)(device.Integer("Baud", LinkSettings.MinBaud, LinkSettings.MaxBaud) ?? defaults.Baud),
            Timeout = device.Seconds("Timeout", LinkSettings.MaxSeconds) ?? defaults.Timeout,
            RetryAfter = device.Seconds("RetryAfter", LinkSettings.MaxSeconds) ?? defaults.RetryAfter,
            Dtr = device.Flag("Dtr"),
            Rts = device.Flag("Rts"),
            RawLog = device.File("RawLog"),
        };
        string target = device.Text("Target") ?? throw device.InvalidValue("Target", TargetKinds.Forms);
        var settings = new DeviceSettings(name, book, TargetKinds.Parse(target, book, device.File("Sources")), link)
        {
            Vectors = device.File("Vectors"),
            Count = device.Integer("Count", 0, VectorSet.MaxCount) ?? VectorSet.DefaultCount,
            Seeded = device.Integer("Seeded", 0, VectorSet.MaxCount) ?? 0,
            Seed = (ulong)(device.Integer("Seed", 0, long.MaxValue) ?? 1),
            Require = Requirements.Parse(device.Texts("Require")),
        };
        if (settings.Vectors is not null && device.Text("Count") is not null)
            throw device.InvalidValue("Count", "left out where \"Vectors\" is given");
        device.RejectUnknownKeys();
        return settings;
    }

    [GeneratedRegex("\"Reports\"\\s*:\\s*\"([^\"]+)\"", RegexOptions.IgnoreCase)]
    private static partial Regex ReportsKey();

    // A device's name becomes part of file names, so it may hold no character that is special in a path.
    [GeneratedRegex(@"\A[\p{L}\p{N}_][\p{L}\p{N}._-]{0,63}\z")]
    private static partial Regex NamePattern();
}
