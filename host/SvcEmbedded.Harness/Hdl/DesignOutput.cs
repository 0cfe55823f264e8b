using System.Text.RegularExpressions;
using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Harness.Hdl;

/// <summary>Reads the lines that a simulation prints: the stream check's findings, and the design's own text.</summary>
internal sealed partial class DesignOutput
{
    private const int MaxLinesKept = 10;

    private readonly Queue<string> lastLines = [];

    public IEnumerable<string> LastLines => lastLines;

    public List<string> CoverageGaps { get; } = [];

    /// <exception cref="DeviceFaultException">The line reports a fault of the design.</exception>
    public void Add(string line)
    {
        if (FailedCheck().IsMatch(line))
            throw new DeviceFaultException($"one of the design's own checks failed: {line}");
        if (StreamFinding().Match(line) is { Success: true } finding)
            AddFinding(finding);
        else if (line.Length > 0)
            lastLines.Enqueue(line);
        if (lastLines.Count > MaxLinesKept)
            lastLines.Dequeue();
    }

    private void AddFinding(Match finding)
    {
        string core = $"the {finding.Groups["core"].Value} core";
        string text = finding.Groups["text"].Value;
        if (finding.Groups["clock"] is { Success: true, Value: string clock })
            throw new DeviceFaultException($"{core} breaks a stream rule at clock {clock} of the check: {text}");
        CoverageGaps.Add(
            finding.Groups["waived"].Success
                ? $"NOT checked, as {core} waives it: the stream rule {text}"
                : $"NOT checked at every clock: {core} got {text}. hdl:verilator tries the most"
        );
    }

    // How Icarus and Verilator report a failed assertion, $error or $fatal. Verilator may put the time first.
    [GeneratedRegex(@"^(ERROR|FATAL): |^(\[\d+\] )?%(Error|Fatal).*Assertion failed")]
    private static partial Regex FailedCheck();

    // The lines of sim/svc_stream_rules.v.
    [GeneratedRegex(@"^(?<core>encode|ml): (BREACH at clock (?<clock>\d+)|(?<waived>WAIVED)|SAMPLED): (?<text>.*)")]
    private static partial Regex StreamFinding();
}
