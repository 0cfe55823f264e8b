using System.Diagnostics;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Processes;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Hdl;

/// <summary>A Verilog simulator, which compiles and runs the agent and cores with svce_pipe.v as top module.</summary>
/// <param name="Name">What follows hdl: in a target.</param>
/// <param name="Tools">The programs that the simulator needs.</param>
/// <param name="Packages">The Debian packages that provide those programs.</param>
/// <param name="Compile">
/// Compiles the sources and further arguments into a build folder, and returns the command that runs them.
/// </param>
internal sealed record HdlSimulator(
    string Name,
    string[] Tools,
    string Packages,
    Func<HdlSources, string[], string, CancellationToken, string[]> Compile
)
{
    private const string TopModule = "svce_pipe";

    // The stream check counts its clocks in a Verilog integer.
    private const int MaxPatience = 1 << 30;

    private static readonly HdlSimulator[] All =
    [
        new("icarus", ["iverilog", "vvp"], "iverilog", CompileWithIcarus),
        new("verilator", ["verilator", "make", "g++"], "verilator make g++", CompileWithVerilator),
    ];

    public static HdlSimulator Find(string name) =>
        All.FirstOrDefault(simulator => simulator.Name == name)
        ?? throw new InputException(
            $"'{name}' is not a simulator: "
                + $"there are {Phrases.JoinWithAnd([.. All.Select(simulator => simulator.Name)])}"
        );

    /// <summary>
    /// Compiles and starts the design. With null sources, it builds a fresh copy of svce's own. It writes nothing into
    /// the user's folder.
    /// </summary>
    public ILink Start(Codebook book, HdlSources? sources, LinkSettings settings, CancellationToken cancel)
    {
        ChildProcess.Require($"hdl:{Name}", Tools, Packages);
        var build = new TemporaryFolder();
        SimulatorLink? link = null;
        try
        {
            sources ??= FreshCopy(book, Path.Join(build.Root, "hdl"));
            string[] check = sources.HasWrappers ? StreamCheck(book, sources, settings, build.Root) : [];
            string[] command = Compile(sources, check, build.Root, cancel);

            // In its own session the simulator survives Ctrl+C, so it can answer the outstanding vectors.
            if (ChildProcess.Find("setsid") is string ownSession)
                command = [ownSession, .. command];
            var start = new ProcessStartInfo(command[0], command[1..]) { WorkingDirectory = sources.Folder };
            link = new SimulatorLink(new ChildProcess(start), build, book, settings, cancel);
            link.AwaitReady(hasStreamCheck: check.Length > 0);
            return link;
        }
        catch
        {
            ((IDisposable?)link ?? build).Dispose();
            throw;
        }
    }

    private static HdlSources FreshCopy(Codebook book, string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (GeneratedFile file in HdlFolder.Files(book, Prefix.Default).Where(file => !file.Path.Contains('/')))
            File.WriteAllBytes(Path.Join(folder, file.Path), file.Bytes);
        return HdlSources.In(folder);
    }

    /// <summary>
    /// Writes svce's own copy of the stream check, so that an older folder gets it too. Returns the compiler's
    /// arguments for it, which must follow the sources that define its waivers.
    /// </summary>
    private static string[] StreamCheck(Codebook book, HdlSources sources, LinkSettings settings, string build)
    {
        string prefix = sources.Prefix.Lower;
        double patience = Math.Min(MaxPatience, settings.Timeout.TotalSeconds * SimulatorLink.ClocksPerSecond(book));
        List<string> args = [$"-DSVCE_STREAM_CHECK={prefix}_stream_check", $"-DSVCE_PATIENCE={(int)patience}"];
        foreach (GeneratedFile file in HdlFolder.Files(book, sources.Prefix))
        {
            string name = Path.GetFileName(file.Path);
            if (!name.StartsWith($"{prefix}_stream_", StringComparison.Ordinal) || sources.Files.Contains("./" + name))
                continue;
            args.Add(Path.Join(build, name));
            File.WriteAllBytes(args[^1], file.Bytes);
        }

        return [.. args];
    }

    private static string[] CompileWithIcarus(HdlSources sources, string[] more, string build, CancellationToken cancel)
    {
        string program = Path.Join(build, TopModule + ".vvp");
        string language = sources.HasSystemVerilog ? "-g2012" : "-g2005";
        Run("iverilog", [language, "-s", TopModule, "-o", program], sources, more, build, cancel);
        return ["vvp", "-n", program];
    }

    private static string[] CompileWithVerilator(
        HdlSources sources,
        string[] more,
        string build,
        CancellationToken cancel
    )
    {
        if (build.Any(char.IsWhiteSpace))
            throw new UnavailableException($"Verilator cannot build in '{build}': set TMPDIR to a path with no space");
        string objects = Path.Join(build, "objects");
        string[] options =
        [
            .. $"--cc --exe --build -j 0 --no-MMD --top-module {TopModule} -o {TopModule}".Split(' '),
            .. "--assert --no-timing --x-assign unique --x-initial unique +1364-2005ext+v".Split(' '),
            // Only the start of the tool's messages is kept, and warnings would crowd out an error.
            .. "-Wno-fatal -Wno-lint -Wno-style".Split(' '),
            // More optimisation takes longer to compile than it saves in a usual run.
            "-MAKEFLAGS",
            "OPT_FAST=-O1 OPT_GLOBAL=-O0",
            "--Mdir",
            objects,
            Extract(TopModule + ".cpp", build),
        ];
        Run("verilator", options, sources, more, build, cancel);
        return [Path.Join(objects, TopModule)];
    }

    private static void Run(
        string tool,
        string[] options,
        HdlSources sources,
        string[] more,
        string build,
        CancellationToken cancel
    )
    {
        // Icarus takes no option after the first file.
        ILookup<bool, string> isOption = more.ToLookup(arg => arg.StartsWith('-'));
        string[] args = [.. options, .. isOption[true], "-I.", $"-DSVCE_AGENT={sources.Agent}"];
        string[] files = [Extract(TopModule + ".v", build), .. sources.Files, .. isOption[false]];
        var start = new ProcessStartInfo(tool, [.. args, .. files]) { WorkingDirectory = sources.Folder };

        // Inherited MAKEFLAGS belong to a make that runs svce, not to this build.
        start.Environment.Remove("MAKEFLAGS");
        if (ChildProcess.Run(start, cancel).Failure is string failure)
            throw new UnavailableException($"cannot compile the Verilog: {failure}");
    }

    private static string Extract(string name, string build)
    {
        string path = Path.Join(build, name);
        using Stream resource = typeof(HdlSimulator).Assembly.GetManifestResourceStream(name)!;
        using FileStream file = File.Create(path);
        resource.CopyTo(file);
        return path;
    }
}
