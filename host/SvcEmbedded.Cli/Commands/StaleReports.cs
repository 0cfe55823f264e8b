using System.CommandLine;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Service;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Cli.Commands;

/// <summary>
/// Replaces an earlier run's reports with an error report, so that CI cannot mistake an old pass for the result of a
/// run that failed early. This works on raw command-line tokens, because the command line may not parse. The tokens may
/// then mean anything, so a path is touched only if it already holds a report.
/// </summary>
internal static class StaleReports
{
    public static string[] Tokens(ParseResult args) => [.. args.Tokens.Select(token => token.Value)];

    public static void ReplaceJUnit(string[] tokens)
    {
        var unfinished = new VerificationResult("svce verify", book: null)
        {
            Error = "svce verify did not finish: its input was refused, or it was killed",
        };
        foreach (string path in ValuesOf("--junit", tokens).Where(JUnitReport.IsJUnitFile))
            JUnitReport.Save(CommandOutput.Writer, path, [(unfinished.Target, unfinished)]);
    }

    /// <summary>Replaces the reports of a serve command that failed before it loaded its configuration.</summary>
    public static void ReplaceServiceReports(string[] tokens)
    {
        if (!tokens.Contains("serve"))
            return;
        string[] overrides = [.. ValuesOf("--set", tokens)];
        IEnumerable<string> files = tokens.Except(["serve", .. overrides]).Where(word => word is [not '-', ..]);
        foreach (
            string folder in files
                .Select(file => ServiceSettings.ReportFolderOfBrokenFile(file, overrides))
                .Where(ServiceReports.ExistIn)
        )
            ServiceReports.SaveUnfinished(CommandOutput.Writer, folder);
    }

    private static IEnumerable<string> ValuesOf(string option, string[] tokens)
    {
        foreach ((int index, string word) in tokens.Index())
        {
            if (word == option && index + 1 < tokens.Length)
                yield return tokens[index + 1];
            else if (
                word.StartsWith(option, StringComparison.Ordinal)
                && word[option.Length..] is ['=' or ':', .. string value]
            )
                yield return value;
        }
    }
}
