using System.Text.RegularExpressions;
using SvcEmbedded.Cli;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Tests.Cli;

/// <summary>Tests the tool under other locales, terminal widths and installations.</summary>
public sealed class HostEnvironmentTests : IDisposable
{
    private readonly Workspace work = new();

    public HostEnvironmentTests() => work.Save(TestCodebooks.Colex(4, 8));

    public void Dispose() => work.Dispose();

    // German has a decimal comma, Finnish a Unicode minus sign, and Turkish a dotless i.
    [Theory]
    [InlineData("de_DE")]
    [InlineData("fi_FI")]
    [InlineData("tr_TR")]
    public void No_result_depends_on_the_culture(string culture)
    {
        const string Commands = """
            svce simulate book.json --snr=-1.5,2 --blocks 4096 --svg plot.svg --csv points.csv
            svce inspect book.json
            svce emit book.json --format verilog --prefix UPLINK_I -o -
            cat plot.svg points.csv
            """;
        RunResult local = work.Bash(
            $"export DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=0 LC_ALL={culture}.UTF-8\n{Commands}"
        );
        if (local.Error.Contains("valid ICU package", StringComparison.Ordinal))
            Shell.SkipAsMissing("libicu");
        Assert.Equal(work.Bash(Commands).Expect(0).Output, local.Expect(0).Output);
    }

    [Fact]
    public void A_full_standard_error_changes_neither_the_results_nor_the_status()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux has /dev/full");
        using var folder = new Workspace();
        folder.Save(TestCodebooks.Colex(4, 8));
        RunResult warned = folder.Bash("svce encode book.json 9 -o x.s16; svce decode book.json x.s16 2>/dev/full");
        Assert.Contains("\n9,", warned.Expect(0).Output, StringComparison.Ordinal);
        folder.Bash("svce decode book.json missing.csv 2>/dev/full").Expect(2);
    }

    [Fact]
    public void Help_fits_eighty_columns() =>
        Assert.All(CommandList.All(), command =>
            Assert.All(work.Bash($"COLUMNS=80 svce {command.Name} --help").Expect(0).Output.Split('\n'), line =>
                Assert.True(line.Length <= 80, line)
            )
        );

    [Fact]
    public void A_broken_example_is_still_the_same_command()
    {
        const string Command = "printf '[%s]' book.json --target 'exec:a b c d e f g' --snr -2 -o out.json";
        string broken = HelpLayout.WrapExample(Command, width: 40);
        Assert.Contains('\n', broken);
        Assert.Equal(work.Bash(Command).Output, work.Bash(broken).Expect(0).Output);
    }

    [Fact]
    public void The_version_names_the_commit()
    {
        if (!Path.Exists(Repository.PathOf(".git")))
            Assert.Skip("the source is not a git repository");
        Assert.Matches(@"\A\d+\.\d+\.\d+\+[0-9a-f]{40}\s*\z", work.Svce("--version").Expect(0).Output);
    }

    [Fact]
    public void A_missing_serial_library_is_named()
    {
        if (!OperatingSystem.IsLinux())
            Assert.Skip("it takes a library out of the Linux build");
        RunResult run = work.Bash(
            """
            tool=$(dirname "$(command -v svce)")
            cp -rs "$tool" copy; cp --remove-destination "$tool"/{svce,*.dll} copy
            find copy -name 'libSystem.IO.Ports.Native*' -delete
            copy/svce verify book.json --target serial:/dev/ptmx
            """
        );
        Assert.Contains("libSystem.IO.Ports.Native", run.Expect(3).Output + run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("@/agent --log a/b", @"@\agent --log a/b")]
    [InlineData("\"@/my agent\" /q", "\"@\\my agent\" /q")]
    [InlineData("nowhere/q", "nowhere/q")]
    [InlineData("python @/agent.py", "python @/agent.py")]
    public void A_programs_path_gets_backslashes_for_cmd(string command, string expected) =>
        Assert.Equal(
            expected
                .Replace(@"@\", work.Root.Replace('/', '\\') + '\\', StringComparison.Ordinal)
                .Replace("@", work.Root, StringComparison.Ordinal),
            ProcessLink.ForCmd(command.Replace("@", work.Root, StringComparison.Ordinal))
        );

    [Fact]
    public void The_level_that_is_advised_for_narrow_samples_gives_fewer_errors()
    {
        string[] simulate = ["simulate", "book.json", "--snr", "4", "--blocks", "1e5", "--sample-bits", "3", "--json"];
        RunResult low = work.Svce(simulate).Expect(0);
        string level = Regex.Match(low.Error, @"--level (-\d+)").Groups[1].Value;
        RunResult high = work.Svce([.. simulate, "--level", level]).Expect(0);
        Assert.DoesNotContain("warning", high.Error, StringComparison.Ordinal);
        Assert.True(2 * Errors(high) < Errors(low));

        static long Errors(RunResult run) => (long)run.Json["curves"]![0]!["points"]![0]!["errors"]!;
    }
}
