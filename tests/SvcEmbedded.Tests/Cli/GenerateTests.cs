using SvcEmbedded.Cli;
using SvcEmbedded.Cli.Options;

namespace SvcEmbedded.Tests.Cli;

public sealed class GenerateTests : IDisposable
{
    private readonly Workspace work = new();

    [Fact]
    public void With_no_arguments_it_writes_a_folder_that_builds_and_verifies()
    {
        Shell.Require("cc", "make");
        string summary = work.Svce("generate").Expect(0).Output;
        Assert.Matches(@"8 bits, 15 chips(?s:.*)PASS  rom/(?s:.*)PASS  loopback(?s:.*)PASS  the C firmware", summary);
        work.Bash(
                """
                make -C out/firmware
                svce verify out/codebook.json --target exec:out/firmware/svc-agent --vectors out/vectors.json
                svce emit out/codebook.json --format hex -o out/rom/svc_rom.hex --check
                svce emit out/codebook.json --format firmware -o out/firmware --check
                svce generate -o again && rm out/firmware/svc-agent && diff -r out again
                """
            )
            .Expect(0);
    }

    [Fact]
    public void Without_a_compiler_it_says_that_the_C_was_not_checked()
    {
        RunResult run = Shell
            .Finish(
                Shell.Start(
                    work.Root,
                    Shell.Svce,
                    ["generate", "-o", "out"],
                    new Dictionary<string, string> { ["PATH"] = "" }
                )
            )
            .Expect(0);
        Assert.Contains("NOT checked: the C firmware", run.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void It_keeps_a_users_files_and_a_different_codebook()
    {
        string first = work.Save(TestCodebooks.Colex(4, 8, seed: 1), "out/codebook.json");
        string second = work.Save(TestCodebooks.Colex(4, 8, seed: 2), "second.json");
        work.Write("out/notes.txt", "mine");
        work.Svce("generate", first, "-o", "out").Expect(0);
        string table = work.Read("out/firmware/svc_tables.c");

        Assert.Contains(
            "devices may already hold it",
            work.Svce("generate", second, "-o", "out").Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Equal(table, work.Read("out/firmware/svc_tables.c"));

        work.Write("out/firmware/svc_dut.c", "mine");
        Assert.Contains(
            "svc_dut.c was edited",
            work.Svce("generate", first, "-o", "out").Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Equal("mine", work.Read("out/firmware/svc_dut.c"));

        Assert.Matches(
            @"hold another codebook(?s:.*)svc_rom\.hex",
            work.Svce("generate", second, "-o", "out", "--force", "--prefix", "other").Expect(0).Error
        );
        Assert.Equal((work.Read(second), "mine"), (work.Read(first), work.Read("out/notes.txt")));
    }

    [Fact]
    public void A_grouped_codebook_with_a_prefix_and_a_profile_is_verified()
    {
        work.Svce(
                "generate",
                work.Save(TestCodebooks.Random(Mapping.Grouped(6, 1, 2), 12)),
                "--prefix",
                "uplink",
                "--soft-bits",
                "6",
                "-o",
                "out"
            )
            .Expect(0);
        Assert.Contains(
            "#define UPLINK_SOFT_BITS 6",
            work.Read("out/firmware/uplink_tables.h"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_folder_keeps_its_prefix()
    {
        work.Svce("generate", work.Save(TestCodebooks.Colex(4, 8)), "--prefix", "up_link", "-o", "out").Expect(0);
        work.Svce("generate", "book.json", "-o", "out").Expect(0);
        Assert.Contains(
            "prefix 'up_link'",
            work.Svce("generate", "book.json", "--prefix", "svc", "-o", "out").Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Empty(Directory.GetFiles(work["out/firmware"], "svc_*"));
    }

    [Fact]
    public void The_prefix_is_on_record_whatever_the_Makefile_says()
    {
        work.Svce("generate", work.Save(TestCodebooks.Colex(4, 8)), "--prefix", "one", "-o", "out").Expect(0);
        AssertPrefixIs("one", makefile: "# mine");
        work.Svce("generate", "book.json", "--prefix", "two", "--force", "-o", "out").Expect(0);
        AssertPrefixIs("two", makefile: "SOURCES = one_tables.c one_agent.c");

        // Try a manifest that lists files with both prefixes but has no prefix note, and then no manifest.
        work.Write(
            "out/.svce-manifest",
            work.Read("out/.svce-manifest").Replace("# prefix: two\n", "", StringComparison.Ordinal)
        );
        AssertPrefixIs("two", makefile: "SOURCES = two_tables.c two_agent.c");
        File.Delete(work["out/.svce-manifest"]);
        AssertPrefixIs("two", makefile: "SOURCES = two_tables.c two_agent.c");

        void AssertPrefixIs(string prefix, string makefile)
        {
            work.Write("out/firmware/Makefile", makefile);
            string error = work.Svce("generate", "book.json", "--prefix", "other", "-o", "out").Expect(2).Error;
            Assert.Contains($"with the prefix '{prefix}'", error, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void No_other_command_replaces_a_generated_folders_codebook()
    {
        string[] design = ["design", "--bits", "4", "--chips", "8", "-o", "out/codebook.json"];
        work.Svce(design).Expect(0);
        work.Svce("generate", "out/codebook.json", "-o", "out").Expect(0);
        string before = work.Read("out/codebook.json");
        string other = work.Save(TestCodebooks.Colex(4, 8));
        work.Svce(design).Expect(0);
        work.Svce([.. design, "--soft-bits", "5"]).Expect(2);
        work.Svce("import", other, "-o", "out/codebook.json").Expect(2);
        work.Svce("emit", other, "--format", "hex", "-o", "out/codebook.json").Expect(2);
        Assert.Equal(before, work.Read("out/codebook.json"));
    }

    [Fact]
    public void Emit_and_generate_know_each_others_files()
    {
        work.Svce("generate", work.Save(TestCodebooks.Colex(4, 8)), "-o", "out").Expect(0);
        work.Svce(
                "emit",
                work.Save(TestCodebooks.Colex(4, 8, seed: 2), "other.json"),
                "--format",
                "c",
                "-o",
                "out/firmware/",
                "--force"
            )
            .Expect(0);
        work.Svce("emit", "book.json", "--format", "c", "-o", "out/firmware", "--check").Expect(1);
        work.Svce("generate", "book.json", "-o", "out").Expect(0);
        work.Svce("emit", "book.json", "--format", "c", "-o", "out/firmware", "--check").Expect(0);
    }

    [Theory]
    [InlineData("--bits 8 --chips 15 --columns 23", "cannot carry 8 bits")]
    [InlineData("--bits 8 --chips 3", "chips")]
    [InlineData("--bits 17", "--bits must be")]
    [InlineData("--prefix 9lives", "prefix")]
    [InlineData("missing.json", "no such file")]
    [InlineData("book.json --bits 8", "not both")]
    public void Bad_input_is_status_2_and_writes_nothing(string args, string cause)
    {
        Assert.Contains(
            cause,
            work.Svce(["generate", "-o", "out", .. args.Split(' ')]).Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Empty(Directory.EnumerateFileSystemEntries(work.Root));
    }

    [Fact]
    public void Every_command_has_help_whose_examples_parse()
    {
        var root = new System.CommandLine.RootCommand();
        foreach (SvceCommand command in CommandList.All())
            root.Add(command);
        foreach (SvceCommand command in root.Subcommands.Cast<SvceCommand>())
        {
            Assert.Contains(
                "Examples:\n  " + command.Examples[0],
                work.Svce(command.Name, "--help").Expect(0).Output.Replace(" \\\n     ", "", StringComparison.Ordinal),
                StringComparison.Ordinal
            );
            foreach (
                string example in command
                    .Examples.SelectMany(line => line.Split(" | "))
                    .Where(part => part.StartsWith("svce ", StringComparison.Ordinal))
            )
                Assert.True(
                    root.Parse(example["svce ".Length..].Split(" > ")[0].Replace('\'', '"')).Errors.Count == 0,
                    example
                );
        }
    }

    public void Dispose() => work.Dispose();
}
