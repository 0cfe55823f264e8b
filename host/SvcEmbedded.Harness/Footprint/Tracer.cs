using System.Diagnostics;
using System.Globalization;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Processes;

namespace SvcEmbedded.Harness.Footprint;

/// <summary>The execution time of one call, in instructions and in cycles.</summary>
internal readonly record struct ExecutionTime(long Instructions, long Cycles);

/// <summary>Follows calls of one function through QEMU's trace, and checks each step against the listing.</summary>
internal static class Tracer
{
    // Start-up and the generation of an input block take far fewer instructions.
    private const int MaxStepsBetweenCalls = 1_000_000;

    private const string TraceOptions =
        "-display none -monitor none -nic none -serial null -d exec,nochain -D /dev/stdout";

    /// <summary>The address of each instruction that the image executes, as an endless sequence.</summary>
    public static IEnumerable<uint> Addresses(Board board, InstructionSet set, string image, CancellationToken cancel)
    {
        // QEMU 8.1 renamed the option.
        string help = ChildProcess.Run(".", board.Qemu, ["-help"], cancel).Output;
        bool isRenamed = help.Contains("one-insn-per-tb", StringComparison.Ordinal);
        string[] stepping = isRenamed ? ["-accel", "tcg,one-insn-per-tb=on"] : ["-singlestep"];
        string[] args = [.. stepping, .. TraceOptions.Split(' '), .. board.Machine, image];
        using var qemu = new ChildProcess(new ProcessStartInfo(board.Qemu, args));
        try
        {
            using CancellationTokenRegistration stop = cancel.Register(qemu.Kill);
            uint? pendingAddress = null;
            uint? skipped = null;
            while (qemu.Output.ReadLine() is string line)
            {
                // Any other kind of line means that QEMU deferred the instruction traced just before.
                if (!line.StartsWith("Trace", StringComparison.Ordinal))
                {
                    pendingAddress = null;
                    continue;
                }

                if (pendingAddress is uint previous)
                    yield return previous;
                uint address = Field(line, 1);
                bool isSkipped = (Field(line, 2) & set.SkippedFlag) != 0;

                // QEMU 7.2 executes a skipped AVR return. The computed values are then wrong, so a loop may not reach
                // its maximum count.
                if (address == skipped && !isSkipped)
                    throw new UnavailableException(
                        $"{board.Qemu} ran an instruction that it should skip. Try other --cflags"
                    );
                pendingAddress = isSkipped ? null : address;
                skipped = isSkipped ? address : null;
            }

            cancel.ThrowIfCancellationRequested();
            throw new UnavailableException($"{board.Qemu} {qemu.DescribeExit()}");
        }
        finally
        {
            qemu.Kill();
        }
    }

    /// <summary>Traces the next calls, records their paths in the call tree, and returns their times.</summary>
    public static List<ExecutionTime> TraceCalls(
        Listing listing,
        CallTreeNode root,
        IEnumerable<uint> addresses,
        int calls,
        (string Function, long MaxSteps) limit
    )
    {
        using IEnumerator<uint> trace = addresses.GetEnumerator();
        var edges = new Dictionary<int, FlowEdge[]>();
        long instructions = 0;
        long cycles = 0;
        int? currentIndex = null;

        List<ExecutionTime> durations = [];
        while (durations.Count < calls)
        {
            for (int waited = 0; currentIndex != root.Start; waited++)
            {
                if (waited == MaxStepsBetweenCalls)
                    throw new UnavailableException("the image stopped calling the codec, so it has crashed");
                Step();
            }

            instructions = 0;
            cycles = 0;
            Run(root, returnTo: null);
            durations.Add(new ExecutionTime(instructions, cycles));
        }

        return durations;

        void Step() => currentIndex = trace.MoveNext() ? listing.IndexOf(trace.Current) : null;

        void Run(CallTreeNode routine, int? returnTo)
        {
            List<int> path = [];
            routine.Paths.Add(path);
            int at = routine.Start;
            while (at != Listing.Exit)
            {
                if (routine.BasicBlocks.Contains(at))
                    path.Add(at);
                instructions++;
                if (instructions > limit.MaxSteps)
                    throw new UnavailableException($"{limit.Function} did not return in {limit.MaxSteps} instructions");
                Step();
                if (listing[at].Flow == Flow.Call)
                    Run(routine.Callee(at), returnTo: at + 1);
                FlowEdge taken = Taken(at, returnTo);
                cycles += taken.Cycles;
                at = taken.To;
            }
        }

        FlowEdge Taken(int from, int? returnTo)
        {
            if (!edges.TryGetValue(from, out FlowEdge[]? outgoing))
                outgoing = edges[from] = listing.Edges(from);
            foreach (FlowEdge edge in outgoing)
            {
                if (edge.To == currentIndex || (edge.To == Listing.Exit && (returnTo ?? currentIndex) == currentIndex))
                    return edge;
            }

            throw listing.CannotFollow(from);
        }
    }

    /// <summary>Reads one hexadecimal field of a trace line's [base/address/flags/more flags].</summary>
    private static uint Field(string line, int index)
    {
        ReadOnlySpan<char> rest = line.AsSpan(line.IndexOf('[', StringComparison.Ordinal) + 1);
        for (int field = 0; field < index; field++)
            rest = rest[(rest.IndexOf('/') + 1)..];
        return (uint)ulong.Parse(rest[..rest.IndexOf('/')], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
    }
}
