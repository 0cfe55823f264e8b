using System.Globalization;
using System.Text.RegularExpressions;

namespace SvcEmbedded.Harness.Footprint;

/// <summary>A model of a processor's instructions, with just enough detail to bound time and stack use.</summary>
/// <param name="EffectOf">Gives the effect of the instruction at an index in a listing.</param>
/// <param name="Megahertz">The board's clock in MHz, or null if a listing does not determine cycle counts.</param>
/// <param name="SkippedFlag">The flag in QEMU's trace that marks a skipped instruction.</param>
/// <param name="CallStackBytes">The bytes that a call instruction itself pushes on the stack.</param>
internal sealed partial record InstructionSet(
    Func<Instruction[], int, InstructionEffect> EffectOf,
    int? Megahertz = null,
    uint SkippedFlag = 0,
    int CallStackBytes = 0
)
{
    private const string Conditions = "(eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)";

    public static InstructionSet Of(string board) =>
        board switch
        {
            "cortex-m0" => new((code, index) => Thumb(code[index]), Megahertz: 16),
            "cortex-m4" => new((code, index) => Thumb(code[index])),
            "rv32" => new((code, index) => RiscV(code[index])),
            "avr" => new(Avr, Megahertz: 16, SkippedFlag: 2, CallStackBytes: 2),
            _ => throw new ArgumentOutOfRangeException(nameof(board)),
        };

    /// <summary>Cycle counts are for a Cortex-M0 with no wait states and the one-cycle multiplier.</summary>
    private static InstructionEffect Thumb(Instruction instruction)
    {
        (_, string name, string operands, _, bool isLocal) = instruction;
        int registers = RegisterList().Match(operands).Value.Split(',').Length;
        bool loadsPc = operands.Contains("pc}", StringComparison.Ordinal) || Begins(operands, "pc,");
        bool pops = Begins(name, "pop") || (Begins(name, "ld") && Regex.IsMatch(operands, @"^sp!|\[sp\], #"));
        if ((pops && loadsPc) || (Begins(name, "bx") && operands == "lr"))
        {
            bool isConditional = Regex.IsMatch(name, $"{Conditions}$");
            return new(isConditional ? Flow.ConditionalReturn : Flow.Return, pops ? 4 + registers : 3);
        }

        if (loadsPc || Regex.IsMatch(name, $"^(bx|blx|tb[bh]|vpush|bl{Conditions}$)"))
            return new(Flow.Unknown);
        if (name == "bl")
            return new(isLocal ? Flow.Jump : Flow.Call, Cycles: 4); // Also used as a far jump.
        if (name == "b")
            return new(Flow.Jump, Cycles: 3);
        if (Regex.IsMatch(name, $"^(b{Conditions}|cbn?z)$"))
            return new(Flow.Branch, ExtraCyclesIfTaken: 2);
        if (name == "push" || (name == "stmdb" && Begins(operands, "sp!")))
            return new(Flow.Next, 1 + registers, StackBytes: 4 * registers);
        if (Regex.IsMatch(name, "^(pop|ldm|stm)"))
            return new(Flow.Next, 1 + registers);
        if (Regex.IsMatch(name, "^(ldr|str)"))
            return new(Flow.Next, Cycles: 2, StackBytes: CapturedNumber(operands, @"\[sp, #-(\d+)\]!"));
        if (Regex.IsMatch(name, "^(add|sub)") && Regex.IsMatch(operands, "^sp, (sp, )?r"))
            return new(Flow.Unknown);
        return new(Flow.Next, StackBytes: Begins(name, "sub") ? CapturedNumber(operands, @"^sp, (?:sp, )?#(\d+)") : 0);
    }

    private static InstructionEffect RiscV(Instruction instruction) =>
        instruction.Mnemonic switch
        {
            "ret" => new(Flow.Return),
            "j" => new(Flow.Jump),
            "jal" => new(Flow.Call),
            "jr" or "jalr" => new(Flow.Unknown),
            ['b', ..] => new(Flow.Branch),
            _ when Regex.IsMatch(instruction.Operands, "^sp,sp,[a-z]") => new(Flow.Unknown),
            _ => new(Flow.Next, StackBytes: CapturedNumber(instruction.Operands, @"^sp,sp,-(\d+)")),
        };

    /// <summary>Cycle counts are for the megaAVR core with a 16-bit program counter.</summary>
    private static InstructionEffect Avr(Instruction[] code, int index)
    {
        Instruction instruction = code[index];
        return instruction.Mnemonic switch
        {
            "ret" => new(Flow.Return, Cycles: 4),
            "rjmp" => new(Flow.Jump, Cycles: 2),
            "jmp" => new(Flow.Jump, Cycles: 3),
            "rcall" when Begins(instruction.Operands, ".+0 ") => new(Flow.Next, Cycles: 3, StackBytes: 2),
            "rcall" => new(Flow.Call, Cycles: 3, StackBytes: 2),
            "call" => new(Flow.Call, Cycles: 4, StackBytes: 2),
            "ijmp" or "icall" => new(Flow.Unknown),
            "cpse" or "sbrc" or "sbrs" or "sbic" or "sbis" => new(Flow.Skip),
            ['b', 'r', ..] => new(Flow.Branch, ExtraCyclesIfTaken: 1),
            "push" => new(Flow.Next, Cycles: 2, StackBytes: 1),
            "lpm" => new(Flow.Next, Cycles: 3),
            "in" when Begins(instruction.Operands, "r29, 0x3e") => new(
                Flow.Next,
                StackBytes: AvrFrameBytes(code, index)
            ),
            "sbiw" => new(Flow.Next, Cycles: 2),
            "ld" or "ldd" or "lds" or "st" or "std" or "sts" or "pop" or "adiw" or "sbi" or "cbi" => new(Flow.Next, 2),
            "mul" or "muls" or "mulsu" or "fmul" or "fmuls" or "fmulsu" => new(Flow.Next, Cycles: 2),
            _ => new(Flow.Next),
        };
    }

    /// <summary>
    /// The size of a stack frame in bytes. The prologue copies the stack pointer to r28:r29, and then subtracts the
    /// size.
    /// </summary>
    private static int AvrFrameBytes(Instruction[] code, int index)
    {
        static int Subtracted(Instruction instruction) =>
            instruction.Mnemonic switch
            {
                "sbiw" or "subi" => CapturedNumber(instruction.Operands, @"^r28, .*; (\d+)"),
                "sbci" => 256 * CapturedNumber(instruction.Operands, @"^r29, .*; (\d+)"),
                "dec" when instruction.Operands == "r29" => 256,
                _ => 0,
            };
        return code.Skip(index + 1).Take(2).Sum(Subtracted);
    }

    private static bool Begins(string text, string start) => text.StartsWith(start, StringComparison.Ordinal);

    /// <summary>The number in the pattern's capture group, or 0 if the pattern does not match.</summary>
    private static int CapturedNumber(string text, string pattern) =>
        Regex.Match(text, pattern) is { Success: true } match
            ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : 0;

    [GeneratedRegex(@"\{.*\}")]
    private static partial Regex RegisterList();
}
