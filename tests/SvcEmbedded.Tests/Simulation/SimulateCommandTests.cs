using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace SvcEmbedded.Tests.Simulation;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly Workspace work = new();

    public SimulateCommandTests() => work.Save(TestCodebooks.Colex(8, 15));

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("--channel rayleigh --snr 2,6 --errors 400 --estimate-error -12 --decoder ml,mmp")]
    [InlineData("--channel rayleigh --snr 3 --blocks 2000 --decoder ml-float,mmp-ls --compare nr,svc-cr")]
    [InlineData("--channel awgn --snr 9 --rare")]
    public void Results_are_the_same_bytes_on_any_threads_and_instruction_set(string options)
    {
        string Run(int threads, string variable)
        {
            string[] arguments = $"simulate book.json --json --threads {threads} {options}".Split(' ');
            var switchedOff = new Dictionary<string, string> { [variable] = "0" };
            return Shell.Finish(Shell.Start(work.Root, Shell.Svce, arguments, switchedOff)).Expect(0).Output;
        }

        string expected = Run(1, "UNUSED");
        Assert.Equal(expected, Run(2, "DOTNET_EnableAVX512"));
        Assert.Equal(expected, Run(3, "DOTNET_EnableAVX2"));
        Assert.Equal(expected, Run(7, "DOTNET_EnableHWIntrinsic"));
    }

    [Fact]
    public void No_errors_are_shown_as_an_upper_bound()
    {
        Assert.Contains(
            "< 3.68e-3",
            Simulate("--snr 30 --blocks 1000 -o out.json --svg out.svg").Expect(0).Output,
            StringComparison.Ordinal
        );
        JsonNode point = JsonNode.Parse(work.Read("out.json"))!["curves"]![0]!["points"]![0]!;
        Assert.Equal((1000, 0, 0.003682084), ((int)point["blocks"]!, (int)point["errors"]!, (double)point["high"]!));
        Assert.Contains("no errors: upper bound", work.Read("out.svg"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_name_stays_text_in_csv_and_svg()
    {
        const string Name = "=a,\"b\" <&> 1.234 x_{y}";
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no such file names");
        work.Save(TestCodebooks.Colex(4, 9), Name + ".json");
        string[] options = "--snr -1,0 --blocks 100 --csv - --svg out.svg".Split(' ');
        string csv = work.Svce(["simulate", Name + ".json", .. options]).Expect(0).Output;
        Assert.StartsWith("\"'=a,\"\"b\"\" <&> 1.234 x_{y}\",", csv.Split('\n')[1], StringComparison.Ordinal);
        string[] texts =
        [
            .. XDocument
                .Parse(work.Read("out.svg"))
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(element => element.Value),
        ];
        Assert.Contains("=a,\"b\" <&> 1.234 x_ {y}", texts);
        Assert.Contains("sphere-packing limit", texts);
        Assert.Contains("union bound under ml", texts);
    }

    [Theory]
    [InlineData("--channel rayleigh --snr 4,8 --blocks 30000 --target-bler 1e-2 --false-alarm 0.2")]
    [InlineData("--channel awgn --snr 9 --blocks 9000 --rare")]
    public void Shards_run_by_gnu_parallel_merge_into_the_unsharded_bytes(string options)
    {
        Shell.Require("parallel");
        string shard = $"svce simulate book.json {options} --threads 1 --shard {{}}/4 -o shard-{{}}.json";
        work.Bash($"parallel --will-cite -j 2 {shard} ::: 0 1 2 3").Expect(0);
        Assert.Equal(
            Simulate($"{options} --json").Expect(0).Output,
            work.Bash("svce merge shard-*.json --json").Expect(0).Output
        );
    }

    [Fact]
    public void Merge_refuses_overlaps_gaps_other_runs_and_damage()
    {
        void RunShard(string file, string options) =>
            Simulate($"--snr 2 --blocks 20000 -o {file} --shard {options}").Expect(0);
        RunShard("a", "1/4");
        RunShard("c", "3/4");
        RunShard("half", "2/2");
        RunShard("seed", "2/4 --seed 2");
        RunShard("profile", "2/4 --soft-bits 5");

        string whole = work.Read("a");
        void AssertRefused(string other, string cause) =>
            Assert.Contains(cause, work.Svce("merge", "c", other).Expect(2).Error, StringComparison.Ordinal);
        AssertRefused("a", "missing shards: 2/4, 4/4 (or 0/4)");
        AssertRefused("c", "overlap: both are shard 3/4");
        AssertRefused("half", "split the run differently");
        AssertRefused("seed", "different runs: seed 2, not 1");
        AssertRefused("profile", "different runs: curves");
        AssertRefused("book.json", "not a simulation result");
        AssertRefused(work.Write("cut", whole[..^100]), "cut short");
        string Edited(string file, string right, string wrong) =>
            work.Write(file, whole.Replace(right, wrong, StringComparison.Ordinal));
        AssertRefused(Edited("null", "\"points\": [", "\"points\": [null,"), "damaged");
        AssertRefused(Edited("edited", "\"blocks\": 7712", "\"blocks\": 4096"), "damaged");
        AssertRefused(Edited("typed", "\"complete\": true", "\"complete\": 1"), "edited: complete has a wrong value");
        AssertRefused(Edited("lacking", "\"complete\": true,", ""), "edited: it lacks a key");
        AssertRefused(Edited("twice", "\"complete\"", "\"complete\": true, \"complete\""), "it has a key twice");
        AssertRefused(Edited("unfinished", "\"complete\": true", "\"complete\": false"), "unfinished (shard 1/4)");
    }

    [Fact]
    public void An_interrupted_run_keeps_its_counts_and_is_not_overwritten_by_another()
    {
        Shell.Require("kill");
        Process run = Shell.Start(
            work.Root,
            Shell.Svce,
            "simulate book.json --snr 2 --blocks 1e14 --threads 1 -o run.json".Split(' ')
        );
        while (run.StandardError.ReadLine() is string line && !line.Contains("errors in", StringComparison.Ordinal))
            continue;
        work.Run("kill", "-TERM", $"{run.Id}").Expect(0);
        Shell.Finish(run).Expect(130);

        string saved = work.Read("run.json");
        JsonNode point = JsonNode.Parse(saved)!["curves"]![0]!["points"]![0]!;
        JsonNode unbroken = Simulate($"--snr 2 --blocks {point["blocks"]} --json").Expect(0).Json;
        Assert.True(JsonNode.DeepEquals(point, unbroken["curves"]![0]!["points"]![0]));
        Assert.Contains("unfinished run", Simulate("--snr 3 -o run.json").Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal(saved, work.Read("run.json"));
    }

    // The stored run was cut short at its second point. Resuming it also shows that the random streams have not
    // changed.
    [Fact]
    public void A_stored_unfinished_run_resumes_to_the_bytes_of_an_unbroken_one()
    {
        const string Options = "--channel rayleigh --snr 4,12 --blocks 50000 --rare --erasure-threshold 200";
        File.Copy(Repository.Golden("simulation-v1.json"), work["run.json"]);
        Assert.Contains(
            "Resuming from the 58192 blocks",
            Simulate($"{Options} -o run.json").Expect(0).Error,
            StringComparison.Ordinal
        );
        static bool IsCompared(string line) =>
            !line.EndsWith("\",", StringComparison.Ordinal) && !line.Contains("squares", StringComparison.Ordinal);
        static string[] Lines(string json) => [.. json.Split('\n').Where(IsCompared)];

        // The sums of weights may differ in their last digits under another system's exponential.
        Assert.Equal(Lines(Simulate($"{Options} --json").Expect(0).Output), Lines(work.Read("run.json")));
    }

    [Theory]
    [InlineData("--channel rayleigh --snr 2,7 --blocks 20000 --decoder mmp")]
    [InlineData("--snr 10 --rare")]
    [InlineData("--channel unknown-phase --snr 2 --blocks 2000 --decoder blind")]
    public void Saved_failures_are_failures_and_replay_on_a_device(string options)
    {
        JsonNode curve = Simulate($"{options} --save-failures bad.json --json").Expect(0).Json["curves"]![0]!;
        JsonNode[] vectors =
        [
            .. JsonNode.Parse(work.Read("bad.json"))!.AsArray().Where(entry => entry!["name"] is not null)!,
        ];
        Assert.Equal(curve["points"]!.AsArray().Sum(point => Math.Min(100, (int)point!["errors"]!)), vectors.Length);
        Assert.All(vectors, vector =>
            Assert.NotEqual(((string)vector["name"]!).Split("sent ")[1], vector["message"]!.ToString())
        );
        work.Svce("verify", "book.json", "--target", "loopback", "--vectors", "bad.json").Expect(0);
    }

    [Fact]
    public void Mmp_ls_warns_of_a_matrix_of_coherence_one()
    {
        work.Save(Sim.Qpsk(), "qpsk.json");
        Assert.Contains(
            "qpsk has coherence 1",
            Simulate("qpsk.json --snr 0 --blocks 10 --decoder mmp-ls").Expect(0).Error,
            StringComparison.Ordinal
        );
        Assert.Empty(Simulate("qpsk.json --snr 0 --blocks 10").Expect(0).Error);
    }

    [Theory]
    [InlineData("--channel awgn", "give --snr")]
    [InlineData("--snr 1 --decoder viterbi", "among ml, mmp")]
    [InlineData("--snr 1 --shard 1/2", "needs --snr and --blocks")]
    [InlineData("--snr 1 --blocks 9 --shard 3/2", "must be I/N")]
    [InlineData("--snr 1 --rare --estimate-error -10", "does not work with --estimate-error")]
    [InlineData("--snr 1 --rare --channel rayleigh --decoder mmp-ls", "does not work with mmp-ls")]
    [InlineData("--snr 1 --save-failures f --decoder ml-float", "ml or mmp")]
    [InlineData("--snr 1 --csv book.json", "would overwrite the input")]
    [InlineData("--snr 1 --csv x --svg ./x", "named twice")]
    [InlineData("--snr 1 --csv - --json", "only one result")]
    [InlineData("--snr 1 -o notes.txt", "left as it is")]
    public void Bad_requests_are_refused_with_their_cause(string options, string cause)
    {
        work.Write("notes.txt", "mine");
        Assert.Contains(cause, Simulate(options).Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal("mine", work.Read("notes.txt"));
    }

    private RunResult Simulate(string options) => work.Svce(["simulate", "book.json", .. options.Split(' ')]);
}
