using System.Text;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Common.Files;

/// <summary>Checks on the paths of output files. The path "-" is standard output.</summary>
internal static class OutputFile
{
    public static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    public static bool IsStandardOutput(string path) => path is Paths.StandardStream or "/dev/stdout" or "/dev/fd/1";

    /// <summary>
    /// Refuses an output that is the same file as one of the command's inputs, under any name. Null paths are ignored.
    /// </summary>
    public static void RefuseOverwritingInputs(string? path, params IEnumerable<string?> inputs)
    {
        if (path is null or "" or Paths.StandardStream)
            return;
        foreach (string? input in inputs)
        {
            string? source = input == Paths.StandardStream ? "/dev/stdin" : input;
            bool isSameFile = File.Exists(source) && Paths.AreSame(path, source);
            if (isSameFile && new FileInfo(Paths.Resolve(path)) is { Exists: true, Length: > 0 })
            {
                throw new InputException(
                    $"the output {path} would overwrite the input {input}: give the output another name"
                );
            }
        }
    }

    /// <summary>Refuses two outputs that are the same file, under any names. Null paths are ignored.</summary>
    public static void RefuseDuplicateOutputs(IEnumerable<string?> outputs)
    {
        string[] paths =
        [
            .. outputs.OfType<string>().Where(path => path is not ("" or Paths.StandardStream or "/dev/null")),
        ];
        foreach ((int index, string path) in paths.Index())
        {
            if (paths[..index].Any(earlier => Paths.AreSame(earlier, path)))
                throw new InputException($"{path} is named twice: each output needs a file of its own");
        }
    }

    /// <summary>
    /// Runs the action, and turns a file system error into an input error that names the file as the user did.
    /// </summary>
    public static void TranslateErrors(string path, Action action)
    {
        if (path.Length == 0)
            throw new InputException("the name of the output is empty");
        try
        {
            action();
        }
        catch (Exception error) when (Paths.IsFileError(error))
        {
            string name = path == Paths.StandardStream ? "standard output" : path;
            throw new InputException($"cannot write {name}: {Paths.DescribeError(error)}");
        }
    }
}
