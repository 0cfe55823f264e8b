using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>The description and writer of one ROM format. A format is either a single file or a folder.</summary>
/// <param name="Extension">The usual file extension, with its dot. Empty for a folder.</param>
/// <param name="Options">The options that the format accepts. Any other option is refused.</param>
/// <param name="File">Builds the file's contents. Null for a folder.</param>
/// <param name="Folder">Builds the folder's files. Null for a single file.</param>
internal sealed record RomWriter(
    string Extension,
    RomOptions Options,
    Func<Codebook, EmitOptions, byte[]>? File = null,
    Func<Codebook, EmitOptions, IReadOnlyList<GeneratedFile>>? Folder = null
)
{
    public static RomWriter Of(RomFormat format) =>
        format switch
        {
            RomFormat.Csv => Text(".csv", RomOptions.None, (book, _) => MatrixCsv.Format(book.Matrix)),
            RomFormat.Bin => new(".bin", RomOptions.None, File: (book, _) => RomImage.Build(book)),
            RomFormat.Hex => Text(".hex", RomOptions.BaseAddress, (book, options) =>
                IntelHex.Format(PlacedImage(book, options))
            ),
            RomFormat.Srec => Text(".srec", RomOptions.BaseAddress, (book, options) =>
                SRecords.Format(PlacedImage(book, options), $"svc {book.Fingerprint}")
            ),
            RomFormat.Mem => Text(".mem", RomOptions.Words | RomOptions.BaseAddress, (book, options) =>
                MemoryFiles.Mem(new RomWords(book, options), options.BaseAddress)
            ),
            RomFormat.Coe => Text(".coe", RomOptions.Words, (book, options) =>
                MemoryFiles.Coe(new RomWords(book, options))
            ),
            RomFormat.Mif => Text(".mif", RomOptions.Words, (book, options) =>
                MemoryFiles.Mif(new RomWords(book, options))
            ),
            RomFormat.Verilog => Text(".v", RomOptions.Words | RomOptions.Prefix, (book, options) =>
                VerilogRom.Format(new RomWords(book, options), options.PrefixOrDefault)
            ),
            RomFormat.Vhdl => Text(".vhd", RomOptions.Words | RomOptions.Prefix, (book, options) =>
                VhdlRom.Format(new RomWords(book, options), options.PrefixOrDefault)
            ),
            RomFormat.Csharp => Text(".cs", RomOptions.Prefix, (book, options) =>
                CSharpTables.Format(book, options.PrefixOrDefault)
            ),
            RomFormat.C => Files(RomOptions.Prefix, (book, options) => CTables.Files(book, options.PrefixOrDefault)),
            RomFormat.Firmware => Files(RomOptions.Prefix, (book, options) =>
                FirmwareFolder.Files(book, options.PrefixOrDefault)
            ),
            RomFormat.Library => Files(RomOptions.Prefix, (book, options) =>
                FirmwareFolder.LibraryFiles(book, options.PrefixOrDefault)
            ),
            RomFormat.Hdl => Files(RomOptions.Prefix, (book, options) =>
                HdlFolder.Files(book, options.PrefixOrDefault)
            ),
        };

    private static RomWriter Text(string extension, RomOptions takes, Func<Codebook, EmitOptions, string> write) =>
        new(extension, takes, File: (book, options) => OutputFile.Utf8.GetBytes(write(book, options)));

    private static RomWriter Files(RomOptions takes, Func<Codebook, EmitOptions, IReadOnlyList<GeneratedFile>> write) =>
        new("", takes, Folder: write);

    private static Segment PlacedImage(Codebook book, EmitOptions options)
    {
        var image = new Segment(options.BaseAddress ?? 0, RomImage.Build(book));
        if (image.End > Segment.AddressSpace)
        {
            throw new InputException(
                $"the image has {image.Bytes.Length} bytes, "
                    + $"so from --base-address 0x{image.Address:X8} it would pass the last 32-bit address"
            );
        }

        return image;
    }
}
