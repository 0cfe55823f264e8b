using System.Text.Json.Nodes;

namespace SvcEmbedded.Tests.Planning;

public class TutorialTests
{
    private const string Page = "docs/tutorial.md";

    [Fact]
    public void The_tutorial_leads_to_the_readings_that_it_shows()
    {
        Shell.Require("cc");
        using var work = new Workspace();
        work.Write("sender.c", Docs.Blocks(Page, "c").Single());
        string[] steps = Docs.Blocks(Page, "sh");
        string output = work.Bash(string.Concat(steps)).Expect(0).Output;

        (int, int)[] sent = [(42, 215), (300, -40)];
        Assert.Equal(sent, Readings(output));
        Assert.Equal(sent, Readings(Docs.Blocks(Page, "json").Single()));
        Assert.Contains(
            Docs.Blocks(Page, "text")
                .Single()
                .Split('\n')
                .Single(line => line.StartsWith("Airtime", StringComparison.Ordinal)),
            output,
            StringComparison.Ordinal
        );

        // The page ends with two ways to lose the packets.
        Assert.Empty(
            Readings(
                work.Bash(steps[^1].Replace("--network 7", "--network 8", StringComparison.Ordinal)).Expect(0).Output
            )
        );
        Assert.Empty(
            Readings(
                work.Bash(steps[^2].Replace("--snr 5", "--snr -6", StringComparison.Ordinal) + steps[^1])
                    .Expect(0)
                    .Output
            )
        );
    }

    private static IEnumerable<(int Id, int Tenths)> Readings(string output) =>
        from line in output.Split('\n')
        where line.StartsWith('{')
        let row = JsonNode.Parse(line)!
        select ((int)row["id"]!, (int)row["tenths"]!);
}
