using System.Text;
using SvcEmbedded.Codegen.Import;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Tests.Import;

/// <summary>Writes matrices as text, and imports them.</summary>
internal static class Matrices
{
    public static string[] Rows(SpreadingMatrix matrix, string plus = "1", string minus = "-1", string separator = ",")
    {
        string Row(int chip) =>
            string.Join(separator, Enumerable.Range(0, matrix.Columns).Select(j => matrix[chip, j] > 0 ? plus : minus));
        return [.. Enumerable.Range(0, matrix.Chips).Select(Row)];
    }

    public static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));

    public static ImportResult Read(string text, ImportOptions? options = null) =>
        Importer.Read(Encoding.UTF8.GetBytes(text), options ?? new ImportOptions());

    public static string ImportError(string text, ImportOptions? options = null) =>
        ImportError(Encoding.UTF8.GetBytes(text), options);

    public static string ImportError(byte[] bytes, ImportOptions? options = null)
    {
        Exception error = Assert.ThrowsAny<Exception>(() => Importer.Read(bytes, options ?? new ImportOptions()));
        Assert.True(error is InputException or CodebookException, error.ToString());
        return error.Message;
    }

    /// <summary>Imports the bytes, or returns null if they are refused.</summary>
    public static Codebook? TryRead(byte[] bytes)
    {
        try
        {
            return Importer.Read(bytes, new ImportOptions()).Book;
        }
        catch (Exception error) when (error is InputException or CodebookException)
        {
            return null;
        }
    }

    /// <summary>Runs a script under a Python that has NumPy and SciPy.</summary>
    public static void RunPython(Workspace work, string script)
    {
        Shell.Require("python3");
        string python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
        RunResult result = work.Run(python, "-c", "import json, numpy as np, scipy.io, scipy.sparse\n" + script);
        if (result.Error.Contains("ModuleNotFoundError", StringComparison.Ordinal))
            Shell.SkipAsMissing("python3-scipy");
        result.Expect(0);
    }
}
