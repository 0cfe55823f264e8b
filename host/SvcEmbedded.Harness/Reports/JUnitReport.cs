using System.Text;
using System.Xml;
using System.Xml.Linq;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Reports;

/// <summary>
/// Writes JUnit XML: a suite per device, with test cases for the link, the device, each operation and the ROM.
/// </summary>
internal static class JUnitReport
{
    private const int SniffLength = 1024;
    private const string Declaration = """<?xml version="1.0" encoding="utf-8"?>""";

    public static void Save(
        OutputWriter writer,
        string path,
        IEnumerable<(string Name, VerificationResult Result)> devices
    )
    {
        XElement[] suites = [.. devices.Select(device => Suite(ToXmlText(device.Name), device.Result))];
        var root = new XElement("testsuites", Counts([.. suites.Elements("testcase")]), suites);
        writer.WriteText(path, $"{Declaration}\n{root.ToString().ReplaceLineEndings("\n")}\n");
    }

    /// <summary>Whether a file looks like a JUnit report, and so is safe to overwrite with a new report.</summary>
    public static bool IsJUnitFile(string path)
    {
        if (!File.Exists(path) || new FileInfo(Paths.Resolve(path)).Length == 0)
            return false;
        using TextReader text = InputFile.OpenText(path);
        var start = new char[SniffLength];
        ReadOnlySpan<char> read = start.AsSpan(0, text.ReadBlock(start)).TrimStart();
        return read.StartsWith('<') && read.Contains("<testsuite", StringComparison.Ordinal);
    }

    private static XElement Suite(string name, VerificationResult result)
    {
        XElement Case(string title, XElement? outcome) =>
            new("testcase", new XAttribute("classname", name), new XAttribute("name", title), outcome);
        XElement[] cases =
        [
            Case("link", LinkOutcome(result)),
            Case("device", DeviceOutcome(result)),
            .. OperationSpec.All.Select(operation => Case(operation.Name(), OperationOutcome(result, operation))),
            Case("rom", RomOutcome(result)),
        ];
        string log = string.Join('\n', TextReport.Details(result).Prepend(TextReport.Headline(result)));
        return new XElement(
            "testsuite",
            new XAttribute("name", name),
            Counts(cases),
            Properties(result),
            cases,
            new XElement("system-out", ToXmlText(log))
        );
    }

    private static XElement Properties(VerificationResult result)
    {
        List<(string Name, object Value)> properties = [];
        if (result.WorstRomCoverage is RomCoverage rom)
            properties.AddRange(("romBits", rom.Bits), ("romBitsExposed", rom.Exposed), ("romBitsMissed", rom.Missed));
        properties.AddRange(CoverageGaps.Of(result).Select(gap => ("weakness", (object)ToXmlText(gap))));
        return new XElement(
            "properties",
            properties.Select(each => new XElement(
                "property",
                new XAttribute("name", each.Name),
                new XAttribute("value", each.Value)
            ))
        );
    }

    private static XElement? RomOutcome(VerificationResult result)
    {
        if (result.Verdict != Verdict.Pass)
            return Outcome("skipped", "the run did not pass");
        return CoverageGaps.Rom(result) is string gap
            ? Outcome("skipped", gap)
            : new XElement("system-out", TextReport.DescribeRomCoverage(result));
    }

    private static XElement? LinkOutcome(VerificationResult result)
    {
        if (result.Error is not null)
            return Outcome("error", result.Error);
        return result.Verdict == Verdict.Error ? Outcome("error", TextReport.Headline(result)) : null;
    }

    private static XElement? DeviceOutcome(VerificationResult result)
    {
        if (result.Failure is not null)
            return Outcome("failure", result.Failure);
        return result.Device is null ? Outcome("skipped", "the device did not answer") : null;
    }

    private static XElement? OperationOutcome(VerificationResult result, Operation operation)
    {
        OperationTally tally = result.Tallies[operation];
        if (tally.Mismatches > 0)
        {
            string message = $"{tally.Mismatches} of {tally.Answered} answers were wrong";
            return Outcome("failure", message, TextReport.Findings(result, operation));
        }

        if (tally.Skipped > 0)
            return Outcome("skipped", "the device does not offer it");
        bool isComplete = tally.Answered > 0 && tally.Answered >= tally.Planned;
        return isComplete ? null : Outcome("skipped", $"{tally.Answered} of {tally.Planned} vectors were answered");
    }

    /// <summary>GitLab shows the element's text and Jenkins its message, so both give the reason.</summary>
    private static XElement Outcome(string kind, string message, IEnumerable<string>? details = null) =>
        new(
            kind,
            new XAttribute("message", ToXmlText(message)),
            ToXmlText(string.Join('\n', [message, .. details ?? []]))
        );

    private static XAttribute[] Counts(XElement[] cases) =>
        [
            new("tests", cases.Length),
            new("failures", cases.Elements("failure").Count()),
            new("errors", cases.Elements("error").Count()),
            new("skipped", cases.Elements("skipped").Count()),
        ];

    // XML cannot hold most control characters, even escaped.
    private static string ToXmlText(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => IsAllowed(rune) ? rune.ToString() : "?"));

    private static bool IsAllowed(Rune rune) => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value);
}
