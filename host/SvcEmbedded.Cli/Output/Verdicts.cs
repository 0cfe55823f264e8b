using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Cli.Output;

/// <summary>Formats a verification result, and maps its verdict to an exit status.</summary>
internal static class Verdicts
{
    public static string Describe(Result result, bool withError = true) =>
        string.Join("\n  ", Summary.Details(result, withError).Prepend(Summary.Headline(result)));

    public static ExitStatus Status(Verdict verdict) =>
        verdict switch
        {
            Verdict.Pass => ExitStatus.Success,
            Verdict.Mismatch => ExitStatus.CheckFailed,
            _ => ExitStatus.Unavailable,
        };
}
