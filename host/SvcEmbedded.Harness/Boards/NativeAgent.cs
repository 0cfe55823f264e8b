using System.Diagnostics;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Processes;

namespace SvcEmbedded.Harness.Boards;

/// <summary>Builds the firmware for the host computer. It needs a C compiler, but not make.</summary>
internal static class NativeAgent
{
    private const string TestProgram =
        "#include <stdint.h>\n#include <stdio.h>\nint main(void) { return fflush(stdout); }\n";

    private static readonly string[] Compilers = ["cc", "gcc", "clang"];

    /// <summary>
    /// Finds the first compiler that can build a small program that runs, or says why there is none. A failure of a
    /// stub compiler (as on macOS), a cross-compiler or a compiler without headers must not be blamed on the firmware.
    /// </summary>
    public static (string? Compiler, string? WhyNone) FindCompiler(CancellationToken cancel)
    {
        string? firstFailure = null;
        foreach (string compiler in Compilers.Select(ChildProcess.Find).OfType<string>())
        {
            if (TryCompiler(compiler, cancel) is not string failure)
                return (compiler, null);
            firstFailure ??= $"{compiler} cannot make a program that runs here: {failure}";
        }

        return (null, firstFailure ?? "there is no cc, gcc or clang on the PATH");
    }

    /// <summary>A target that compiles a firmware folder in place, and writes only to the build folder.</summary>
    public static Target CreateTarget(
        string folder,
        IEnumerable<string> files,
        TemporaryFolder build,
        string compiler
    ) => new($"the C firmware in {folder}, compiled by {Path.GetFileName(compiler)}", (_, cancel) =>
        {
            string agent = ProgramPath(build);
            string[] sources = [.. files.Where(IsTopLevelSource), "boards/host/board.c"];
            string[] args = ["-std=c99", "-O1", "-I.", .. sources, "-o", agent];
            if (ChildProcess.Run(folder, compiler, args, cancel).Failure is string failure)
                throw new UnavailableException($"cannot compile the firmware: {failure}");
            return ProcessLink.Open(new ProcessStartInfo(agent));
        });

    private static string? TryCompiler(string compiler, CancellationToken cancel)
    {
        using var build = new TemporaryFolder();
        File.WriteAllText(Path.Join(build.Root, "probe.c"), TestProgram);
        string program = ProgramPath(build);
        try
        {
            return ChildProcess.Run(build.Root, compiler, ["-std=c99", "probe.c", "-o", program], cancel).Failure
                ?? ChildProcess.Run(build.Root, program, [], cancel).Failure;
        }
        catch (UnavailableException error)
        {
            return error.Message;
        }
    }

    private static string ProgramPath(TemporaryFolder build) =>
        Path.Join(build.Root, OperatingSystem.IsWindows() ? "svc-agent.exe" : "svc-agent");

    private static bool IsTopLevelSource(string path) => Path.GetExtension(path) == ".c" && !path.Contains('/');
}
