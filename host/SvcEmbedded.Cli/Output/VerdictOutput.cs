using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Cli.Output;

/// <summary>Formats a verification result, and maps its verdict to an exit status.</summary>
internal static class VerdictOutput
{
    public static string Describe(VerificationResult result, bool withError = true) =>
        string.Join("\n  ", TextReport.Details(result, withError).Prepend(TextReport.Headline(result)));

    public static ExitStatus ToExitStatus(Verdict verdict) =>
        verdict switch
        {
            Verdict.Pass => ExitStatus.Success,
            Verdict.Mismatch => ExitStatus.CheckFailed,
            _ => ExitStatus.Unavailable,
        };
}
