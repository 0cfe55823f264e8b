using SharpFuzz;

namespace SvcEmbedded.Fuzz;

/// <summary>The fuzzing entry point, which tests/fuzz.sh runs under AFL++. Given files, it replays them.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        if (
            args is not [string name, .. string[] files]
            || !FuzzTargets.All.TryGetValue(name, out Action<byte[]>? target)
        )
        {
            Console.Error.WriteLine(
                $"usage: SvcEmbedded.Fuzz TARGET [FILE...]\ntargets: {string.Join(' ', FuzzTargets.All.Keys)}"
            );
            return 2;
        }

        if (files.Length == 0)
        {
            Fuzzer.Run(stream =>
            {
                using var bytes = new MemoryStream();
                stream.CopyTo(bytes);
                FuzzTargets.Run(target, bytes.ToArray());
            });
        }

        foreach (string file in files)
            FuzzTargets.Run(target, File.ReadAllBytes(file));
        return 0;
    }
}
