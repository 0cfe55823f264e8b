using System.Globalization;
using System.Text.RegularExpressions;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Harness.Footprint;

/// <summary>A control-flow edge: the next instruction's index, and the cycles taken to go there.</summary>
internal readonly record struct FlowEdge(int To, int Cycles);

/// <summary>An image's disassembly, parsed from objdump. Instructions are identified by index.</summary>
internal sealed partial class Listing
{
    /// <summary>The index that stands for a return to the caller.</summary>
    public const int Exit = -1;

    private readonly Instruction[] code;
    private readonly InstructionEffect[] effects;
    private readonly Dictionary<uint, int> indexByAddress = [];
    private readonly Dictionary<string, int> functions = [];

    public Listing(string text, InstructionSet set)
    {
        List<Instruction> lines = [];
        string function = "";
        foreach (string line in text.Split('\n'))
        {
            if (Label().Match(line) is { Success: true } label)
            {
                function = label.Groups["name"].Value;
                functions[function] = lines.Count;
            }
            else if (Line().Match(line) is { Success: true } match)
            {
                Instruction instruction = Parse(match, function);
                indexByAddress[instruction.Address] = lines.Count;
                lines.Add(instruction);
            }
        }

        code = [.. lines];
        effects = [.. Enumerable.Range(0, code.Length).Select(index => set.EffectOf(code, index))];
    }

    public InstructionEffect this[int index] => effects[index];

    public int Start(string function) =>
        functions.TryGetValue(function, out int index)
            ? index
            : throw new UnavailableException($"the image has no function {function}");

    public int? IndexOf(uint address) => indexByAddress.TryGetValue(address, out int index) ? index : null;

    public int Target(int index) => IndexOf(code[index].Target) ?? throw CannotFollow(index);

    /// <summary>An instruction's outgoing edges. A call's edge leads to the instruction after the call.</summary>
    public FlowEdge[] Edges(int index)
    {
        InstructionEffect effect = effects[index];
        var next = new FlowEdge(index + 1, effect.Cycles);
        return effect.Flow switch
        {
            Flow.Next or Flow.Call => [next],
            Flow.Branch => [next, new(Target(index), effect.Cycles + effect.ExtraCyclesIfTaken)],
            Flow.Skip => [next, new(index + 2, effect.Cycles + LengthInWords(index + 1))],
            Flow.Jump => [next with { To = Target(index) }],
            Flow.Return => [next with { To = Exit }],
            Flow.ConditionalReturn => [next, next with { To = Exit }],
            Flow.Unknown => throw CannotFollow(index),
        };
    }

    /// <summary>The indices of all instructions that a function can reach, without entering its callees.</summary>
    public HashSet<int> Body(int start)
    {
        HashSet<int> body = [];
        Stack<int> pending = new([start]);
        while (pending.TryPop(out int index))
        {
            if (index == Exit || !body.Add(index))
                continue;
            foreach (FlowEdge edge in Edges(index))
                pending.Push(edge.To);
        }

        return body;
    }

    /// <summary>
    /// A bound on a function's stack use: the sum of its own allocations, plus the maximum over its calls.
    /// </summary>
    public int StackBytes(int start)
    {
        ILookup<bool, int> byIsCall = Body(start).ToLookup(index => effects[index].Flow == Flow.Call);
        IEnumerable<int> calls = byIsCall[true].Select(call => effects[call].StackBytes + StackBytes(Target(call)));
        return byIsCall[false].Sum(index => effects[index].StackBytes) + calls.DefaultIfEmpty().Max();
    }

    public UnavailableException CannotFollow(int index) =>
        new(
            $"no bound can be given, since '{code[index].Mnemonic} {code[index].Operands}' "
                + $"at 0x{code[index].Address:x} cannot be followed. Try other --cflags"
        );

    private static Instruction Parse(Match line, string function)
    {
        string operands = line.Groups["operands"].Value.Trim();
        Match target = NamedAddress().Match(operands);
        return new Instruction(
            Hex(line.Groups["address"].Value),
            line.Groups["mnemonic"].Value,
            operands,
            target.Success ? Hex(target.Groups["address"].Value) : 0,
            IsLocal: target.Groups["name"].Value.StartsWith(function + "+", StringComparison.Ordinal)
        );
    }

    private static uint Hex(string digits) => uint.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private int LengthInWords(int index) => (int)(code[index + 1].Address - code[index].Address) / 2;

    [GeneratedRegex("^[0-9a-f]+ <(?<name>.+)>:")]
    private static partial Regex Label();

    [GeneratedRegex(@"^ *(?<address>[0-9a-f]+):\t(?<mnemonic>\.?\w+)\S*(?<operands>.*)")]
    private static partial Regex Line();

    [GeneratedRegex("(?<address>[0-9a-f]+) <(?<name>[^>]+)>")]
    private static partial Regex NamedAddress();
}
