using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Common.Text;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>The entry point for emitting a codebook in any ROM format.</summary>
internal static class Emitter
{
    public static bool IsFolder(this RomFormat format) => RomWriter.Of(format).BuildFolder is not null;

    /// <summary>The usual file extension, with its dot. Empty for a folder.</summary>
    public static string Extension(this RomFormat format) => RomWriter.Of(format).Extension;

    public static bool Accepts(this RomFormat format, RomOptions options) =>
        RomWriter.Of(format).Options.HasFlag(options);

    /// <summary>The formats that accept these options, as in "hex, srec and mem". By default, all formats.</summary>
    public static string ListFormats(RomOptions accepting = RomOptions.None) =>
        Phrases.JoinWithAnd([
            .. Enum.GetValues<RomFormat>().Where(format => format.Accepts(accepting)).Select(format => format.Name()),
        ]);

    /// <summary>Emits a format that is a single file.</summary>
    public static byte[] EmitFile(Codebook book, RomFormat format, EmitOptions options)
    {
        RefuseUnused(format, options);
        var write = RomWriter.Of(format).BuildFile ?? throw new ArgumentOutOfRangeException(nameof(format));
        return write(book, options);
    }

    /// <summary>Emits a format that is a folder of files.</summary>
    public static IReadOnlyList<GeneratedFile> EmitFolder(Codebook book, RomFormat format, EmitOptions options)
    {
        RefuseUnused(format, options);
        var write = RomWriter.Of(format).BuildFolder ?? throw new ArgumentOutOfRangeException(nameof(format));
        return write(book, options);
    }

    private static void RefuseUnused(RomFormat format, EmitOptions options)
    {
        Check("--prefix", options.Prefix, RomOptions.Prefix);
        Check("--base-address", options.BaseAddress, RomOptions.BaseAddress);
        Check("--word-width", options.WordWidth, RomOptions.Words);
        Check("--byte-order", options.ByteOrder, RomOptions.Words);

        void Check(string name, object? value, RomOptions group)
        {
            if (value is not null && !format.Accepts(group))
                throw new InputException($"{name} does not apply to {format.Name()}, only to {ListFormats(group)}");
        }
    }
}
