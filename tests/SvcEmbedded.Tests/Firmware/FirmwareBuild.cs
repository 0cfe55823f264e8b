using System.Diagnostics;
using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Links;

namespace SvcEmbedded.Tests.Firmware;

/// <summary>Emitted firmware that a test can alter, and build with its own Makefile.</summary>
internal sealed class FirmwareBuild(Codebook book) : IDisposable
{
    /// <summary>The expression in svc_dut.c that lists the offered operations.</summary>
    public const string Operations = "SVC_ENCODERS | SVC_DECODERS";

    private readonly BuildFolder folder = new(book, Prefix.Default);

    /// <summary>
    /// The paper's shapes, shapes around word boundaries, the limits, and other profiles and mappings.
    /// </summary>
    public static IReadOnlyDictionary<string, Func<Codebook>> Shapes { get; } =
        new Dictionary<string, Func<Codebook>>
        {
            ["15x24"] = () => TestCodebooks.Colex(8, 15),
            ["20x24"] = () => TestCodebooks.Colex(8, 20),
            ["25x65"] = () => TestCodebooks.Colex(11, 25),
            ["40x65"] = () => TestCodebooks.Colex(11, 40),
            ["46x92"] = () => TestCodebooks.Colex(12, 46),
            ["31 chips, truncating"] = () =>
                TestCodebooks.Colex(6, 31, profile: new() { Rounding = Rounding.Truncate, MmpBreadth = 1 }),
            ["32 chips, narrow"] = () =>
                TestCodebooks.Colex(
                    7,
                    32,
                    profile: new()
                    {
                        SampleBits = 12,
                        SoftBits = 5,
                        ErasureThreshold = 200,
                    }
                ),
            ["33 chips, wide"] = () =>
                TestCodebooks.Colex(
                    5,
                    33,
                    profile: new()
                    {
                        SoftBits = 16,
                        MmpBreadth = 16,
                        ErasureThreshold = 255,
                    }
                ),
            ["64 chips, spare columns"] = () =>
                TestCodebooks.Random(
                    Mapping.Colex(4),
                    64,
                    profile: new() { SampleBits = 2, SoftBits = 2 },
                    spareColumns: 3
                ),
            ["65 chips, 7 soft bits"] = () =>
                TestCodebooks.Colex(6, 65, profile: new() { SoftBits = 7, Rounding = Rounding.Truncate }),
            ["24 chips, 9 soft bits"] = () =>
                TestCodebooks.Colex(6, 24, profile: new() { SoftBits = 9, Rounding = Rounding.Truncate }),
            ["grouped 15x128"] = () =>
                TestCodebooks.Random(
                    Mapping.Grouped(8, 2, 2),
                    15,
                    profile: new()
                    {
                        SampleBits = 14,
                        SoftBits = 6,
                        ErasureThreshold = 180,
                    }
                ),
            ["grouped 25x512"] = () => TestCodebooks.Random(Mapping.Grouped(11, 3, 3), 25),
            ["grouped, uneven"] = () =>
                TestCodebooks.Random(Mapping.Grouped(5, 0, 2), 9, profile: new() { SoftBits = 12 }),
            ["65 chips, 10 soft bits"] = () => TestCodebooks.Colex(4, 65, profile: new() { SoftBits = 10 }),
            ["linear 15x128"] = () => TestCodebooks.Linear(Mapping.Grouped(8, 2, 2), 15),
            ["linear 18x1024"] = () =>
                TestCodebooks.Linear(Mapping.Grouped(11, 2, 2), 18, profile: new() { SoftBits = 10 }),
            ["linear, sums fill 16 bits"] = () =>
                TestCodebooks.Linear(Mapping.Grouped(7, 3, 2), 16, profile: new() { SoftBits = 12 }),
            ["linear, wide"] = () =>
                TestCodebooks.Linear(Mapping.Grouped(6, 1, 2), 17, profile: new() { SoftBits = 16 }),
            ["linear, one group"] = () => TestCodebooks.Linear(Mapping.Grouped(7, 4, 3), 9),
            ["1 bit, 2 chips"] = () => TestCodebooks.Colex(1, 2),
            ["256 chips"] = () => TestCodebooks.Colex(5, 256),
            ["16 bits"] = () => TestCodebooks.Colex(16, 16),
            ["16 bits, one group"] = () => TestCodebooks.Random(Mapping.Grouped(16, 8, 8), 13),
        }.ToDictionary(shape => shape.Key, shape => Cached(shape.Value));

    public string Root => folder.Root;

    /// <summary>
    /// Replaces a token sequence, ignoring white space. Exactly one source file must contain the sequence.
    /// </summary>
    public void Replace(string original, string replacement)
    {
        IEnumerable<string> tokens = Regex.Matches(original, @"\w+|\S").Select(token => Regex.Escape(token.Value));
        var pattern = new Regex(string.Join(@"\s*", tokens));
        string path = Assert.Single(Directory.GetFiles(Root, "svc_*"), file => pattern.IsMatch(File.ReadAllText(file)));
        File.WriteAllText(path, pattern.Replace(File.ReadAllText(path), _ => replacement));
    }

    /// <summary>Hides every stage but the samples, the FIFO bytes, the message and erased.</summary>
    public void ShowOnlyResults() =>
        Replace(
            "(1u << SVC_STAGES) - 1u",
            "1u << SVC_STAGE_SAMPLES | 1u << SVC_STAGE_MESSAGE | 1u << SVC_STAGE_ERASED"
        );

    public string Read(string name) => File.ReadAllText(Path.Combine(Root, name));

    public void Write(string name, string text) => File.WriteAllText(Path.Combine(Root, name), text + "\n");

    public RunResult Bash(string script)
    {
        Shell.Require("bash", "cc");
        return Shell.Finish(Shell.Start(Root, "bash", ["-euo", "pipefail", "-c", script]));
    }

    public RunResult Run(string program, params string[] args)
    {
        Shell.Require(program);
        return Shell.Finish(Shell.Start(Root, program, args)).Expect(0);
    }

    public Target Make(string flags = "-O0", params string[] settings)
    {
        Shell.Require("cc");
        Run("make", [$"CFLAGS={flags} -Werror", .. settings]);
        return new Target("native", (_, _) => ProcessLink.Open(new ProcessStartInfo(Path.Combine(Root, "svc-agent"))));
    }

    public void Dispose() => folder.Dispose();

    /// <summary>
    /// Makes each codebook only once. Edge-case vectors are cached per codebook instance, so the tests then share them.
    /// </summary>
    private static Func<Codebook> Cached(Func<Codebook> make)
    {
        var book = new Lazy<Codebook>(make);
        return () => book.Value;
    }
}
