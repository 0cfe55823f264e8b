using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.Radio.Modulation;

namespace SvcEmbedded.Cli.Options;

/// <summary>Factories for shared arguments and options, and for validated numeric and enum options.</summary>
internal static class CommonOptions
{
    public static Argument<string> Book() => new("BOOK") { Description = "A codebook file." };

    public static Option<string> Output(string helpName, string description) =>
        new("--output", "-o")
        {
            Description = description,
            HelpName = helpName,
            Required = true,
        };

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON document instead of text." };

    public static Option<bool> Force(
        string description = "In a folder, also replace edited files and those that svce did not write, keeping copies."
    ) => new("--force") { Description = description };

    public static Option<ModulationKind?> Modulation() =>
        Choice<ModulationKind>("--modulation", "qpsk for an I/Q transmitter, or msk for an FSK radio. Default: qpsk.");

    /// <summary>The option of the Gaussian filter. It is null when omitted, and infinite for no filter.</summary>
    public static Option<double?> Bt() =>
        Parsed(
            "--bt",
            "X",
            $"The BT of msk's Gaussian filter: {Msk.MinBt} to {Msk.MaxBt}, or off. Default: {Msk.DefaultBt}.",
            $"a number from {Msk.MinBt} to {Msk.MaxBt}, or off",
            text => text == "off" ? Msk.NoFilter : ParseInRange(text, Msk.MinBt, Msk.MaxBt)
        );

    public static Option<ulong> Seed() =>
        new("--seed")
        {
            Description = "The same seed gives the same result.",
            HelpName = "S",
            DefaultValueFactory = _ => 1,
            CustomParser = ParseSeed,
        };

    /// <summary>An option that is null when omitted.</summary>
    /// <param name="name">The option's name.</param>
    /// <param name="helpName">What help calls its value.</param>
    /// <param name="description">Its help.</param>
    /// <param name="expected">What an error says that the value must be.</param>
    /// <param name="parse">Returns the value, or null to refuse the text.</param>
    public static Option<T?> Parsed<T>(
        string name,
        string helpName,
        string description,
        string expected,
        Func<string, T?> parse
    )
        where T : struct =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result => parse(result.Tokens[0].Value) ?? AddParseError<T?>(result, name, expected),
        };

    /// <summary>An integer option with an inclusive range. It accepts 1e6, and is null when omitted.</summary>
    public static Option<T?> Integer<T>(string name, string description, T min, T max)
        where T : struct, IBinaryInteger<T> =>
        Parsed(name, "N", description, $"a whole number from {min} to {max}", text => ParseInRange(text, min, max));

    /// <summary>A floating-point option with an inclusive range. It is null when omitted.</summary>
    public static Option<double?> Real(string name, string helpName, string description, double min, double max) =>
        Parsed(name, helpName, description, $"a number from {min} to {max}", text => ParseInRange(text, min, max));

    /// <summary>Parses a comma-separated list of enum names, dropping duplicates.</summary>
    public static T[] ParseChoices<T>(string option, string? text)
        where T : struct, Enum
    {
        string known = string.Join(", ", Names.All<T>());
        T Find(string name) =>
            Names.Find<T>(name) ?? throw new InputException($"{option} must be among {known}, but has '{name}'");
        string[] names = text?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        return [.. names.Distinct().Select(Find)];
    }

    /// <summary>An option that takes an enum value by its hyphenated name. It is null when omitted.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum =>
        Parsed(
            name,
            string.Join('|', Names.All<T>()),
            description,
            $"one of {string.Join(", ", Names.All<T>())}",
            Names.Find<T>
        );

    private static T? ParseInRange<T>(string text, T min, T max)
        where T : struct, INumber<T>
    {
        bool isNumber = T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value);
        return isNumber && value >= min && value <= max ? value : null;
    }

    private static ulong ParseSeed(ArgumentResult result) =>
        ulong.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out ulong seed)
            ? seed
            : AddParseError<ulong>(result, "--seed", "a whole number, 0 or more");

    private static T? AddParseError<T>(ArgumentResult result, string name, string expected)
    {
        result.AddError($"{name} must be {expected}, but is '{result.Tokens[0].Value}'");
        return default;
    }
}
