using System.Globalization;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Boards;
using SvcEmbedded.Harness.Hdl;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Simulated;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Targets;

/// <summary>Parses the text of --target. The word before the first colon selects the kind of target.</summary>
internal static class TargetKinds
{
    private static readonly TargetKind[] All =
    [
        new("loopback", "[:FAULTS]", Loopback),
        new("serial", ":PORT", Serial),
        new("exec", ":COMMAND", Exec),
        new("tcp", ":HOST:PORT", Tcp),
        new("hdl", ":SIMULATOR", Verilog, Builds: true),
        new("qemu", ":BOARD", Qemu, Builds: true),
    ];

    /// <summary>
    /// Parses the text after the colon, which is null without a colon. Returns null if the text is malformed.
    /// </summary>
    private delegate LinkOpener? Parser(string? rest, TargetContext context);

    public static string Forms => $"{string.Join(", ", All[..^1].Select(kind => kind.Form))} or {All[^1].Form}";

    /// <param name="text">What the user gave as the target.</param>
    /// <param name="book">The codebook that the device should hold.</param>
    /// <param name="sources">The user's folder, for a target that builds its device.</param>
    public static Target Parse(string text, Codebook book, string? sources = null)
    {
        string[] parts = text.Split(':', 2);
        TargetKind? kind = All.FirstOrDefault(kind => kind.Name == parts[0]);
        if (kind?.Parse(parts.ElementAtOrDefault(1), new TargetContext(book, sources)) is not LinkOpener open)
            throw new InputException($"'{text}' is not a target: give {Forms}");
        if (sources is not null && !kind.Builds)
        {
            string builders = string.Join(" and ", All.Where(other => other.Builds).Select(other => other.Form));
            throw new InputException($"--sources is only for {builders}, since {kind.Name} builds nothing");
        }

        return new Target(text, open) { IsBuiltFromSources = kind.Builds, Sources = sources };
    }

    private static LinkOpener Loopback(string? list, TargetContext context)
    {
        var faults = InjectedFaults.Parse(list ?? "", context.Book);
        return (settings, _) => new LoopbackLink(new SimulatedBench(context.Book, faults, settings.Baud));
    }

    private static LinkOpener? Serial(string? port, TargetContext _) =>
        string.IsNullOrWhiteSpace(port) ? null : (settings, _) => SerialLink.Open(port, settings);

    private static LinkOpener? Exec(string? command, TargetContext _) =>
        string.IsNullOrWhiteSpace(command) ? null : (_, _) => ProcessLink.OpenShell(command);

    private static LinkOpener? Tcp(string? address, TargetContext _)
    {
        int colon = address?.LastIndexOf(':') ?? -1;
        if (address is null || address.Contains('/') || colon <= 0)
            return null;
        string host = address[..colon].Trim('[', ']');
        bool isPort = ushort.TryParse(
            address[(colon + 1)..],
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out ushort port
        );
        return isPort && port > 0 ? (settings, cancel) => TcpLink.Open(host, port, settings, cancel) : null;
    }

    private static LinkOpener? Qemu(string? name, TargetContext context)
    {
        if (name is null)
            return null;
        var board = Board.Find(name);
        FirmwareSources? sources = context.Firmware();
        return (settings, cancel) => Emulator.Boot(board, context.Book, sources, settings, cancel);
    }

    private static LinkOpener? Verilog(string? name, TargetContext context)
    {
        if (name is null)
            return null;
        var simulator = HdlSimulator.Find(name);
        HdlSources? sources = context.Hdl();
        return (settings, cancel) => simulator.Start(context.Book, sources, settings, cancel);
    }

    private sealed record TargetKind(string Name, string Arguments, Parser Parse, bool Builds = false)
    {
        public string Form => Name + Arguments;
    }
}
