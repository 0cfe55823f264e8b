using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Harness.Boards;

/// <summary>An emulated board. Its build settings are in its folder under firmware-model/c/boards.</summary>
/// <param name="Name">The name of the board, and of its folder.</param>
/// <param name="Toolchain">The prefix of the cross toolchain's programs, such as "avr-".</param>
/// <param name="Qemu">The QEMU program that emulates the board.</param>
/// <param name="Machine">QEMU's arguments, up to the image's path.</param>
/// <param name="Packages">The Debian packages that provide the toolchain and QEMU.</param>
/// <param name="FlashBytes">The flash size, for code, tables and initial data.</param>
/// <param name="RamBytes">The RAM size, for data and the stack.</param>
internal sealed record Board(
    string Name,
    string Toolchain,
    string Qemu,
    string[] Machine,
    string Packages,
    int FlashBytes,
    int RamBytes
)
{
    public static IReadOnlyList<Board> All { get; } =
    [
        new(
            "cortex-m0",
            "arm-none-eabi-",
            "qemu-system-arm",
            ["-M", "microbit", "-kernel"],
            "gcc-arm-none-eabi qemu-system-arm",
            256 << 10,
            16 << 10
        ),
        new(
            "cortex-m4",
            "arm-none-eabi-",
            "qemu-system-arm",
            ["-M", "mps2-an386", "-kernel"],
            "gcc-arm-none-eabi qemu-system-arm",
            4 << 20,
            4 << 20
        ),
        new(
            "rv32",
            "riscv64-unknown-elf-",
            "qemu-system-riscv32",
            ["-M", "virt", "-bios", "none", "-kernel"],
            "gcc-riscv64-unknown-elf qemu-system-misc",
            4 << 20,
            4 << 20
        ),
        new(
            "avr",
            "avr-",
            "qemu-system-avr",
            ["-M", "uno", "-bios"],
            "gcc-avr avr-libc qemu-system-misc",
            32 << 10,
            2 << 10
        ),
    ];

    public static Board Find(string name) =>
        All.FirstOrDefault(board => board.Name == name)
        ?? throw new InputException(
            $"'{name}' is not a board: give one of {string.Join(", ", All.Select(board => board.Name))}"
        );
}
