using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Processes;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Boards;

/// <summary>Cross-compiles a firmware folder for an emulated board, by the folder's own Makefile.</summary>
internal static partial class BoardImage
{
    // Must equal the stack size that boards/sections.ld reserves.
    private const int StackBytes = 512;

    // The agent's receive window, in bytes. QEMU holds back bytes that the UART cannot take, so a polling board loses
    // none.
    private const int WindowBytes = 2048;

    // Removed from make's environment, where they are meant for the host compiler.
    private static readonly string[] HostVariables = ["CFLAGS", "LDFLAGS", "DEFINES", "TRANSMIT_ONLY", "MAKEFLAGS"];

    /// <summary>
    /// Builds the image outside the source folder, so a user's own build for a real board is not touched.
    /// </summary>
    public static void Build(
        Board board,
        Codebook book,
        string sources,
        string image,
        CancellationToken cancel,
        params string[] variables
    )
    {
        if (book.Matrix.Packed.Length >= board.FlashBytes && LinearStructure.Find(book) is null)
            throw TooLarge(board, $"its matrix alone takes {book.Matrix.Packed.Length} bytes of flash");
        string? failure = Make([]);

        // Force the link after a failure: only a linked image shows by how much it is too large.
        if (failure is not null)
            Make(["LDFLAGS=-Wl,--noinhibit-exec"]);
        if (Sizes(board, image, cancel) is (int flash, int ram))
            CheckFit(board, flash, ram + StackBytes);
        if (failure is not null)
            throw new UnavailableException($"cannot build for {board.Name} (it needs {board.Packages}): {failure}");
        if (!File.Exists(image))
            throw new UnavailableException($"the Makefile in {sources} must link to the path in its variable OUTPUT");

        string? Make(string[] more)
        {
            string[] settings =
            [
                $"BOARD={board.Name}",
                $"WINDOW={WindowBytes}",
                "OBJCOPY=",
                $"OUTPUT={QuoteForMake(image)}",
            ];
            var start = new ProcessStartInfo("make", [.. settings, .. variables, .. more])
            {
                WorkingDirectory = sources,
            };
            foreach (string name in HostVariables)
                start.Environment.Remove(name);
            return ChildProcess.Run(start, cancel).Failure;
        }
    }

    /// <summary>An image's flash and RAM use in bytes, without the stack. Null if there is no image.</summary>
    public static (int Flash, int Ram)? Sizes(Board board, string image, CancellationToken cancel)
    {
        Match sizes = SizeLine().Match(ChildProcess.Run(".", board.Toolchain + "size", [image], cancel).Output);
        int Size(string name) => int.Parse(sizes.Groups[name].Value, CultureInfo.InvariantCulture);
        return sizes.Success ? (Size("text") + Size("data"), Size("data") + Size("bss")) : null;
    }

    /// <summary>Quotes a path for make, and for the shell that runs make's recipe.</summary>
    public static string QuoteForMake(string path) =>
        $"'{path.Replace("'", @"'\''", StringComparison.Ordinal).Replace("$", "$$", StringComparison.Ordinal)}'";

    private static void CheckFit(Board board, int flash, int ram)
    {
        if (flash > board.FlashBytes || ram > board.RamBytes)
        {
            string need = $"{flash} bytes of flash and {ram} bytes of RAM, counting {StackBytes} for the stack";
            throw TooLarge(board, $"with its test program it takes {need}");
        }
    }

    private static InputException TooLarge(Board board, string need)
    {
        string room = $"{board.FlashBytes} bytes of flash and {board.RamBytes} bytes of RAM";
        return new InputException($"the codebook is too large for {board.Name}, which has {room}: {need}");
    }

    [GeneratedRegex(@"^\s*(?<text>\d+)\s+(?<data>\d+)\s+(?<bss>\d+)\s", RegexOptions.Multiline)]
    private static partial Regex SizeLine();
}
