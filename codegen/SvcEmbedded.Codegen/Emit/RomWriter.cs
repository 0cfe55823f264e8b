using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Model;

namespace SvcEmbedded.Codegen.Emit;

/// <summary>The description and writer of one ROM format. A format is either a single file or a folder.</summary>
/// <param name="Extension">The usual file extension, with its dot. Empty for a folder.</param>
/// <param name="Options">The options that the format accepts. Any other option is refused.</param>
/// <param name="BuildFile">Builds the file's contents. Null for a folder.</param>
/// <param name="BuildFolder">Builds the folder's files. Null for a single file.</param>
internal sealed record RomWriter(
    string Extension,
    RomOptions Options,
    Func<Codebook, EmitOptions, byte[]>? BuildFile = null,
    Func<Codebook, EmitOptions, IReadOnlyList<GeneratedFile>>? BuildFolder = null
)
{
    public static RomWriter Of(RomFormat format) =>
        format switch
        {
            RomFormat.Csv => ForTextFile(".csv", RomOptions.None, (book, _) => MatrixCsv.Format(book.Matrix)),
            RomFormat.Bin => new(".bin", RomOptions.None, BuildFile: (book, _) => RomImage.Build(book)),
            RomFormat.Hex => ForTextFile(".hex", RomOptions.BaseAddress, (book, options) =>
                IntelHex.Format(ImageAtBaseAddress(book, options))
            ),
            RomFormat.Srec => ForTextFile(".srec", RomOptions.BaseAddress, (book, options) =>
                SRecords.Format(ImageAtBaseAddress(book, options), $"svc {book.Fingerprint}")
            ),
            RomFormat.Mem => ForTextFile(".mem", RomOptions.Words | RomOptions.BaseAddress, (book, options) =>
                MemoryFiles.Mem(new RomWords(book, options), options.BaseAddress)
            ),
            RomFormat.Coe => ForTextFile(".coe", RomOptions.Words, (book, options) =>
                MemoryFiles.Coe(new RomWords(book, options))
            ),
            RomFormat.Mif => ForTextFile(".mif", RomOptions.Words, (book, options) =>
                MemoryFiles.Mif(new RomWords(book, options))
            ),
            RomFormat.Verilog => ForTextFile(".v", RomOptions.Words | RomOptions.Prefix, (book, options) =>
                VerilogRom.Format(new RomWords(book, options), options.PrefixOrDefault)
            ),
            RomFormat.Vhdl => ForTextFile(".vhd", RomOptions.Words | RomOptions.Prefix, (book, options) =>
                VhdlRom.Format(new RomWords(book, options), options.PrefixOrDefault)
            ),
            RomFormat.Csharp => ForTextFile(".cs", RomOptions.Prefix, (book, options) =>
                CSharpTables.Format(book, options.PrefixOrDefault)
            ),
            RomFormat.C => ForFolder(RomOptions.Prefix, (book, options) =>
                CTables.Files(book, options.PrefixOrDefault)
            ),
            RomFormat.Firmware => ForFolder(RomOptions.Prefix, (book, options) =>
                FirmwareFolder.Files(book, options.PrefixOrDefault)
            ),
            RomFormat.Library => ForFolder(RomOptions.Prefix, (book, options) =>
                FirmwareFolder.LibraryFiles(book, options.PrefixOrDefault)
            ),
            RomFormat.Hdl => ForFolder(RomOptions.Prefix, (book, options) =>
                HdlFolder.Files(book, options.PrefixOrDefault)
            ),
        };

    private static RomWriter ForTextFile(
        string extension,
        RomOptions accepted,
        Func<Codebook, EmitOptions, string> write
    ) => new(extension, accepted, BuildFile: (book, options) => OutputFile.Utf8.GetBytes(write(book, options)));

    private static RomWriter ForFolder(
        RomOptions accepted,
        Func<Codebook, EmitOptions, IReadOnlyList<GeneratedFile>> write
    ) => new("", accepted, BuildFolder: write);

    private static MemorySegment ImageAtBaseAddress(Codebook book, EmitOptions options)
    {
        var image = new MemorySegment(options.BaseAddress ?? 0, RomImage.Build(book));
        if (image.End > MemorySegment.AddressSpace)
        {
            throw new InputException(
                $"the image has {image.Bytes.Length} bytes, "
                    + $"so from --base-address 0x{image.Address:X8} it would pass the last 32-bit address"
            );
        }

        return image;
    }
}
