using System.Text.RegularExpressions;

namespace SvcEmbedded.Tests.Cli;

/// <summary>
/// Runs the manual's examples and checks its links. tests/packaging.sh runs the README's dotnet commands and its C#.
/// </summary>
public class ManualTests
{
    [Fact]
    public void The_READMEs_examples_run()
    {
        Shell.Require("cc", "make");
        string[] examples =
        [
            .. Docs.Blocks("README.md", "sh").Where(block => !block.StartsWith("dotnet", StringComparison.Ordinal)),
        ];
        using var work = new Workspace();
        Assert.Contains(
            "PASS  exec:radio/firmware/svc-agent",
            work.Bash(string.Concat(examples)).Expect(0).Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_documented_CI_job_passes_and_then_catches_a_changed_table()
    {
        Shell.Require("cc", "make");
        string job = string.Join(
            '\n',
            Regex
                .Matches(Docs.Blocks("docs/verify.md", "yaml")[0], "^    - (.*)$", RegexOptions.Multiline)
                .Select(step => step.Groups[1].Value)
        );
        using var work = new Workspace();
        work.Svce("generate", "-o", "out").Expect(0);
        work.Bash(job).Expect(0);
        work.Write("out/firmware/svc_tables.c", work.Read("out/firmware/svc_tables.c") + "/* edited */\n");
        work.Bash(job).Expect(1);
    }

    [Fact]
    public void Every_link_in_the_manual_leads_somewhere()
    {
        foreach (
            string page in Directory
                .GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
                .Append(Repository.PathOf("README.md"))
        )
        {
            foreach (Match link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]*)#?([^)]*)\)"))
            {
                string file =
                    link.Groups[1].Length == 0
                        ? page
                        : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value);
                Assert.True(
                    File.Exists(file) && (link.Groups[2].Length == 0 || Anchors(file).Contains(link.Groups[2].Value)),
                    $"{page}: {link.Value}"
                );
            }
        }
    }

    private static IEnumerable<string> Anchors(string page) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(line =>
                Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
            );
}
