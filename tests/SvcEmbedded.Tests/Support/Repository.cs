namespace SvcEmbedded.Tests.Support;

internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>The path of a golden file of a released format. Golden files never change.</summary>
    public static string Golden(string name) => PathOf(Path.Combine("tests", "golden", name));

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "SvcEmbedded.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
