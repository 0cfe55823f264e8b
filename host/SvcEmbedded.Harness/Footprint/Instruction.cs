namespace SvcEmbedded.Harness.Footprint;

/// <summary>Where control goes after an instruction.</summary>
internal enum Flow
{
    Next,

    /// <summary>A conditional branch: to the target or to the next instruction.</summary>
    Branch,

    /// <summary>A conditional skip: to the next instruction or to the instruction after that.</summary>
    Skip,
    Jump,
    Call,
    Return,

    /// <summary>A conditional return: to the caller or to the next instruction.</summary>
    ConditionalReturn,

    /// <summary>Cannot be analysed: an indirect jump, or a stack change whose size the listing does not show.</summary>
    Unknown,
}

/// <summary>An instruction's effect on control flow, time and the stack.</summary>
/// <param name="Flow">Where control goes.</param>
/// <param name="Cycles">The cycles that it takes. For a conditional branch, the cycles when not taken.</param>
/// <param name="ExtraCyclesIfTaken">The extra cycles when a conditional branch is taken.</param>
/// <param name="StackBytes">The stack bytes that it allocates. A call holds them only until the return.</param>
internal readonly record struct InstructionEffect(
    Flow Flow,
    int Cycles = 1,
    int ExtraCyclesIfTaken = 0,
    int StackBytes = 0
);

/// <summary>A line of objdump's listing.</summary>
/// <param name="Address">The instruction's address.</param>
/// <param name="Mnemonic">The mnemonic, without a width suffix such as ".w".</param>
/// <param name="Operands">The operands, with any comment from objdump.</param>
/// <param name="Target">The address that the operands name, or 0 if there is none.</param>
/// <param name="IsLocal">Whether the target is inside the same function, after its first instruction.</param>
internal sealed record Instruction(uint Address, string Mnemonic, string Operands, uint Target, bool IsLocal);
