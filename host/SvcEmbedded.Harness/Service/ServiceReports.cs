using System.Text.Json.Nodes;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Service;

/// <summary>Writes the files in the service's report folder.</summary>
internal static class ServiceReports
{
    private const string JUnitName = "junit.xml";
    private const string JsonName = "report.json";

    public static IEnumerable<string> Paths(string folder, IEnumerable<string> devices) =>
        [
            Path.Join(folder, JUnitName),
            Path.Join(folder, JsonName),
            .. devices.Select(name => FailuresPath(folder, name)),
        ];

    public static bool ExistIn(string folder) => JUnitReport.IsJUnitFile(Path.Join(folder, JUnitName));

    /// <summary>
    /// Writes reports that say that the run is unfinished, so that an earlier pass is not mistaken for this run's
    /// result.
    /// </summary>
    public static void SaveUnfinished(OutputWriter writer, string folder)
    {
        var result = new VerificationResult("svce serve", book: null)
        {
            Error = "the service is still running, was killed, or refused its configuration",
        };
        Save(writer, folder, [(result.Target, result)], Json([result], []));
    }

    public static JsonObject Json(VerificationResult[] results, JsonNode[] devices) =>
        new()
        {
            ["verdict"] = VerificationResult.WorstVerdict([.. results.Select(result => result.Verdict)]).Name(),
            ["planned"] = results.Sum(result => result.Planned),
            ["answered"] = results.Sum(result => result.Answered),
            ["mismatches"] = results.Sum(result => result.Mismatches),
            ["devices"] = new JsonArray(devices),
        };

    public static void Save(
        OutputWriter writer,
        string folder,
        (string Name, VerificationResult Result)[] results,
        JsonObject json
    )
    {
        JUnitReport.Save(writer, Path.Join(folder, JUnitName), results);
        writer.WriteText(Path.Join(folder, JsonName), JsonText.Format(json));
        foreach (
            (string name, VerificationResult result) in results.Where(device => device.Result.FirstMismatches.Count > 0)
        )
            VectorFile.Save(writer, FailuresPath(folder, name), result.Book!, result.Replay.Vectors);
    }

    private static string FailuresPath(string folder, string device) => Path.Join(folder, $"{device}-failures.json");
}
