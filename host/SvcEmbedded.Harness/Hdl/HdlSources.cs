using System.Text.RegularExpressions;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Text;

namespace SvcEmbedded.Harness.Hdl;

/// <summary>A design's sources: every Verilog and SystemVerilog file directly in a folder.</summary>
/// <param name="Folder">
/// The folder's full path. Tools run there, since sources may include files by relative path.
/// </param>
/// <param name="Files">The file paths, relative to the folder.</param>
/// <param name="Agent">The name of the agent's module, which is also the name of its file.</param>
internal sealed partial record HdlSources(string Folder, IReadOnlyList<string> Files, string Agent)
{
    public const string AgentPattern = "*" + AgentSuffix + ".v";

    private const string AgentSuffix = "_agent";

    public bool HasSystemVerilog => Files.Any(file => Path.GetExtension(file) == ".sv");

    public Prefix Prefix => Prefix.Parse(Agent[..^AgentSuffix.Length]);

    /// <summary>Whether the cores can be instantiated apart from the agent. In a netlist they cannot.</summary>
    public bool HasWrappers => HasModule($"{Prefix.Lower}_dut_encoder") && HasModule($"{Prefix.Lower}_dut_decoder");

    public static HdlSources In(string folder)
    {
        // The default options leave out hidden files, such as an editor's locks.
        string[] names =
        [
            .. Directory
                .EnumerateFiles(folder, "*", new EnumerationOptions())
                .Select(path => Path.GetFileName(path))
                .Where(name => Path.GetExtension(name) is ".v" or ".sv")
                .Order(StringComparer.Ordinal),
        ];
        string[] agents = [.. names.Where(IsAgent)];
        if (agents is not [string agent])
        {
            string found = agents.Length == 0 ? "none" : Phrases.JoinWithAnd(agents);
            throw new InputException($"{folder} must hold one agent, named PREFIX{AgentSuffix}.v, but has {found}");
        }

        // With ./ in front, no tool mistakes a file name for an option.
        string[] files = [.. PackagesFirst(folder, names).Select(name => "./" + name)];
        return new HdlSources(Path.GetFullPath(folder), files, Path.GetFileNameWithoutExtension(agent));
    }

    /// <summary>Orders the files so that each SystemVerilog package comes before the files that use it.</summary>
    private static List<string> PackagesFirst(string folder, string[] names)
    {
        Dictionary<string, string> texts = names.ToDictionary(
            name => name,
            name => File.ReadAllText(Path.Join(folder, name))
        );
        ILookup<string, string> filesWithPackage = (
            from name in names
            from Match package in PackageDeclaration().Matches(texts[name])
            select (Package: package.Groups[1].Value, File: name)
        ).ToLookup(each => each.Package, each => each.File);
        HashSet<string> visited = [];
        List<string> ordered = [];
        Array.ForEach(names, Visit);
        return ordered;

        void Visit(string name)
        {
            if (!visited.Add(name))
                return;
            foreach (
                string used in PackageUse()
                    .Matches(texts[name])
                    .SelectMany(use => filesWithPackage[use.Groups[1].Value])
            )
                Visit(used);
            ordered.Add(name);
        }
    }

    [GeneratedRegex(@"^\s*package\s+(?:automatic\s+|static\s+)?(\w+)", RegexOptions.Multiline)]
    private static partial Regex PackageDeclaration();

    [GeneratedRegex(@"\b(\w+)\s*::")]
    private static partial Regex PackageUse();

    private bool HasModule(string name) =>
        Files.Any(file => Regex.IsMatch(File.ReadAllText(Path.Join(Folder, file)), $@"\bmodule\s+{name}\b"));

    private static bool IsAgent(string name) =>
        name.EndsWith(AgentSuffix + ".v", StringComparison.Ordinal)
        && Prefix.TryParse(name[..name.LastIndexOf('_')]) is not null;
}
