using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace SvcEmbedded.Tests.Architecture;

/// <summary>Checks the sources against the dependency rules of docs/development.md.</summary>
public class StructureTests
{
    private const int MaxColumns = 120;
    private const string TypeDeclaration = @"^(?:internal|public) [a-z ]*(?:class|record|struct|enum|interface) (\w+)";

    private static readonly string[] ProductFolders = ["common", "firmware-model", "codegen", "host"];

    [Fact]
    public void No_namespace_uses_itself_by_way_of_others()
    {
        Dictionary<string, HashSet<string>> uses = NamespaceDependencies([
            .. Files(ProductFolders, "*.cs").Select(File.ReadAllText),
        ]);
        Assert.Contains("SvcEmbedded.Model", uses["SvcEmbedded.TestVectors.Sets"]);
        Assert.Empty(NamespacesInCycles(uses));
    }

    [Theory]
    [InlineData("using P.B;\nnamespace P.A;\ninternal class One;", "using P.A;\nnamespace P.B;\ninternal class Two;")]
    [InlineData("using P.B;\nnamespace P;\ninternal class One;", "namespace P.B;\ninternal class Two(One one);")]
    [InlineData("using P.B;\nnamespace P.A;\ninternal class One;", "namespace P.B;\ninternal class Two(A.One one);")]
    public void A_circle_is_seen_however_it_is_spelt(string one, string other) =>
        Assert.Equal(2, NamespacesInCycles(NamespaceDependencies([one, other])).Count());

    [Fact]
    public void Only_the_design_code_and_its_callers_bring_in_the_solver()
    {
        string[] projects = [.. Files(ProductFolders, "*.csproj")];
        Assert.Equal(["Design"], ProjectNames(projects.Where(NamesSolver)));
        Assert.Equal(
            ["Cli", "Design", "Simulation"],
            ProjectNames(projects.Where(project => WithReferences(project).Any(NamesSolver)))
        );

        static bool NamesSolver(string project) => Includes(project, "PackageReference").Contains("Google.OrTools");
    }

    [Theory]
    [InlineData("common/SvcEmbedded.Common/SvcEmbedded.Common.csproj")]
    [InlineData("firmware-model/SvcEmbedded.Model/SvcEmbedded.Model.csproj")]
    public void The_two_foundations_rest_on_no_project(string project) =>
        Assert.Single(WithReferences(Repository.PathOf(project)));

    [Theory]
    [InlineData("Radio", "Codegen")]
    [InlineData("TestVectors", "Harness")]
    public void A_layer_does_not_rest_on_one_that_it_has_no_need_of(string project, string needless)
    {
        string path = Repository.PathOf($"host/SvcEmbedded.{project}/SvcEmbedded.{project}.csproj");
        Assert.Contains("Model", ProjectNames(WithReferences(path)));
        Assert.DoesNotContain(needless, ProjectNames(WithReferences(path)));
    }

    // The formatter does not break strings or comments.
    [Fact]
    public void No_line_of_code_passes_120_columns()
    {
        string[] folders = [.. ProductFolders, "tests", "benchmarks"];
        string[] patterns = ["*.cs", "*.c", "*.h", "*.v"];
        IEnumerable<string> tooLong =
            from file in patterns.SelectMany(pattern => Files(folders, pattern))
            from line in File.ReadLines(file).Index()
            where line.Item.Length > MaxColumns
            select $"{file}:{line.Index + 1}";
        Assert.Empty(tooLong);
    }

    private static IEnumerable<string> Files(string[] folders, string pattern) =>
        folders
            .SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), pattern, SearchOption.AllDirectories))
            .Where(file => !Regex.IsMatch(Path.GetRelativePath(Repository.Root, file), @"[/\\](bin|obj|golden)[/\\]"));

    private static IEnumerable<string> ProjectNames(IEnumerable<string> projects) =>
        projects.Select(project => Path.GetFileName(project).Split('.')[1]).Order();

    private static IEnumerable<string> Includes(string project, string element) =>
        XDocument.Load(project).Descendants(element).Select(item => (string)item.Attribute("Include")!);

    private static IEnumerable<string> WithReferences(string project) =>
        Includes(project, "ProjectReference")
            .SelectMany(path => WithReferences(Path.GetFullPath(path, Path.GetDirectoryName(project)!)))
            .Append(project);

    /// <summary>
    /// Maps each namespace to the namespaces that it uses: by a using directive, by a qualified type name, or by naming
    /// a type of an enclosing namespace.
    /// </summary>
    private static Dictionary<string, HashSet<string>> NamespaceDependencies(string[] sources)
    {
        ILookup<string, string> bySpace = sources.ToLookup(text => Matches(text, @"^namespace (\S+);").Single());
        Dictionary<string, HashSet<string>> uses = bySpace.ToDictionary(space => space.Key, _ => new HashSet<string>());
        foreach (IGrouping<string, string> used in bySpace)
        {
            string types = string.Join('|', used.SelectMany(text => Matches(text, TypeDeclaration)));
            var named = new Regex($@"\b({types})\b");
            var speltOut = new Regex(
                $@"^using {used.Key};|\b{used.Key.Split('.')[^1]}\.({types})\b",
                RegexOptions.Multiline
            );
            foreach (IGrouping<string, string> user in bySpace.Where(user => user.Key != used.Key))
            {
                bool isInside = user.Key.StartsWith(used.Key + ".", StringComparison.Ordinal);
                if (user.Select(WithoutCommentsAndStrings).Any((isInside ? named : speltOut).IsMatch))
                    uses[user.Key].Add(used.Key);
            }
        }

        return uses;
    }

    private static string WithoutCommentsAndStrings(string source) =>
        Regex.Replace(source, "//.*|(?<!\\$)\"[^\"\\n]*\"", "");

    private static IEnumerable<string> Matches(string text, string pattern) =>
        Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value);

    private static IEnumerable<string> NamespacesInCycles(Dictionary<string, HashSet<string>> uses) =>
        uses.Keys.Where(start =>
        {
            HashSet<string> reached = [];
            Queue<string> waiting = new([start]);
            while (waiting.TryDequeue(out string? space))
            {
                foreach (string next in uses[space].Where(reached.Add))
                    waiting.Enqueue(next);
            }

            return reached.Contains(start);
        });
}
