namespace SvcEmbedded.Codegen.Emit;

/// <summary>
/// The formats that emit writes. docs/rom-formats.md specifies each format, and <see cref="RomWriter.Of"/> gives its
/// writer. The formats that are folders come last.
/// </summary>
internal enum RomFormat
{
    Csv,
    Bin,
    Hex,
    Srec,
    Mem,
    Coe,
    Mif,
    Verilog,
    Vhdl,
    Csharp,
    C,
    Firmware,
    Library,
    Hdl,
}
