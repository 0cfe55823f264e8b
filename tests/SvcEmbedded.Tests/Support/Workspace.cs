using SvcEmbedded.Common.Files;

namespace SvcEmbedded.Tests.Support;

/// <summary>A scratch folder to run commands in. The svce under test is first on its PATH.</summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>A writer that protects no file.</summary>
    public static OutputWriter Writer { get; } = new(whyProtected: _ => null);

    public string Root { get; } = Directory.CreateTempSubdirectory("svce-test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public RunResult Svce(params string[] args) => Run(Shell.Svce, args);

    public RunResult Run(string program, params string[] args) => Shell.Finish(Shell.Start(Root, program, args));

    public RunResult Bash(string script)
    {
        Shell.Require("bash");
        return Run("bash", "-euo", "pipefail", "-c", script);
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    /// <summary>Writes a file and returns its name.</summary>
    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return name;
    }

    /// <summary>Writes a codebook and returns its name.</summary>
    public string Save(Codebook book, string name = "book.json") => Write(name, book.ToJson());

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
