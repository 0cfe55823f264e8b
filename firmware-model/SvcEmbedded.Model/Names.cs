using System.Text.Json;

namespace SvcEmbedded.Model;

/// <summary>
/// Converts enum values to and from their spelling in files, reports and commands: lower case with hyphens.
/// </summary>
internal static class Names
{
    public static string Name<T>(this T value)
        where T : struct, Enum => Cache<T>.Names[Array.IndexOf(Cache<T>.Values, value)];

    public static IReadOnlyList<string> All<T>()
        where T : struct, Enum => Cache<T>.Names;

    public static T? Find<T>(string name)
        where T : struct, Enum
    {
        int index = Array.IndexOf(Cache<T>.Names, name);
        return index < 0 ? null : Cache<T>.Values[index];
    }

    private static class Cache<T>
        where T : struct, Enum
    {
        public static readonly T[] Values = Enum.GetValues<T>();
        public static readonly string[] Names = Array.ConvertAll(
            Enum.GetNames<T>(),
            JsonNamingPolicy.KebabCaseLower.ConvertName
        );
    }
}
