using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Processes;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Hdl;

/// <summary>
/// A link to a Verilog simulator, with time measured in simulated clocks. The simulator runs only while the host reads,
/// one turn (a run of clocks; see svce_pipe.v) at a time. So no timeout depends on the speed of the simulator or the
/// host.
/// </summary>
internal sealed class SimulatorLink : ILink
{
    // Must equal ROOM in svce_pipe.v: the maximum of queued bytes, and of clocks per turn.
    private const int TurnCapacity = 4096;
    private const string TurnMark = "@svce ";
    private const string ReadyMark = "ready";

    private const int MinClocksPerSecond = 100_000;
    private const int VectorsPerSecond = 16;

    // A turn normally takes well under a second. After this many link timeouts of real time, it is treated as hung.
    private const int TimeoutsPerTurn = 6;

    private static readonly TimeSpan MinTurnLimit = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan CancelPollInterval = TimeSpan.FromMilliseconds(100);

    private readonly StreamLink simulator;
    private readonly CancellationToken cancel;
    private readonly double clocksPerSecond;
    private readonly TimeSpan turnLimit;
    private readonly List<byte> unsent = [];
    private readonly List<byte> unread = [];
    private readonly DesignOutput printed = new();
    private int queuedBytes;
    private long clocks;

    /// <summary>Takes ownership of the process and the build folder.</summary>
    public SimulatorLink(
        ChildProcess process,
        TemporaryFolder build,
        Codebook book,
        LinkSettings settings,
        CancellationToken cancel
    )
    {
        this.cancel = cancel;
        clocksPerSecond = ClocksPerSecond(book);
        turnLimit = MinTurnLimit + (TimeoutsPerTurn * settings.Timeout);
        simulator = new StreamLink(process.Output.BaseStream, process.Input, Close, WhyEnded);

        void Close()
        {
            process.Dispose();
            build.Dispose();
        }

        string WhyEnded() => string.Join('\n', printed.LastLines.Prepend($"the simulator {process.DescribeExit()}"));
    }

    public TimeSpan Now => TimeSpan.FromSeconds(clocks / clocksPerSecond);

    public string KnownCause =>
        "no wire is simulated, so a core has stalled. Look for one that never "
        + "takes its input or never gives its output, as when a register has no reset";

    public IReadOnlyList<string> CoverageGaps => printed.CoverageGaps;

    public static int ClocksPerSecond(Codebook book) => MinClocksPerSecond + (VectorsPerSecond * ClocksPerVector(book));

    /// <summary>Waits for the stream check, which runs before the agent starts.</summary>
    public void AwaitReady(bool hasStreamCheck)
    {
        if (!hasStreamCheck)
            printed.CoverageGaps.Add("NOT checked: the stream rules, as the sources lack the cores' dut wrappers");
        while (AwaitTurn() != ReadyMark)
            cancel.ThrowIfCancellationRequested();
    }

    public void Write(ReadOnlySpan<byte> bytes) => unsent.AddRange(bytes);

    public byte[] Read(TimeSpan timeout)
    {
        if (timeout <= TimeSpan.Zero)
            return [];
        StartTurn((int)Math.Min(TurnCapacity, Math.Ceiling(timeout.TotalSeconds * clocksPerSecond)));
        string[] fields = AwaitTurn().Split(' ');
        clocks += int.Parse(fields[0], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        queuedBytes -= int.Parse(fields[1], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        if (!fields[2].All(char.IsAsciiHexDigit))
        {
            throw new UnavailableException(
                "the agent sent unknown bits (x or z). Look for a register with no reset, or a port left open"
            );
        }

        return Convert.FromHexString(fields[2]);
    }

    public void Dispose() => simulator.Dispose();

    /// <summary>
    /// The approximate maximum clocks per vector for svce's agent, which handles one byte or one column per clock.
    /// </summary>
    private static int ClocksPerVector(Codebook book) => (32 * book.Chips) + (4 * book.CorrelationCount) + book.Columns;

    private void StartTurn(int maxClocks)
    {
        int count = Math.Min(unsent.Count, TurnCapacity - queuedBytes);
        string bytes = Convert.ToHexStringLower(CollectionsMarshal.AsSpan(unsent)[..count]);
        simulator.Write(Encoding.ASCII.GetBytes($"{maxClocks:x4}{count:x4}{bytes}"));
        unsent.RemoveRange(0, count);
        queuedBytes += count;
    }

    /// <summary>
    /// Waits for the line that ends a turn, and returns the text after "@svce ". Other lines are the design's own
    /// output.
    /// </summary>
    private string AwaitTurn()
    {
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < turnLimit)
        {
            cancel.ThrowIfCancellationRequested();
            int end = unread.IndexOf((byte)'\n');
            if (end < 0)
            {
                unread.AddRange(simulator.Read(CancelPollInterval));
                continue;
            }

            string line = Encoding.UTF8.GetString(CollectionsMarshal.AsSpan(unread)[..end]).TrimEnd('\r');
            unread.RemoveRange(0, end + 1);
            if (line.StartsWith(TurnMark, StringComparison.Ordinal))
                return line[TurnMark.Length..];
            printed.Add(line);
        }

        throw new UnavailableException(
            $"the simulator did not get through {TurnCapacity} clocks in {turnLimit.TotalSeconds} s. "
                + "Look for a combinational loop, or raise --timeout"
        );
    }
}
