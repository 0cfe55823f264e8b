using System.CommandLine;
using SvcEmbedded.Cli.Options;
using SvcEmbedded.Cli.Output;
using SvcEmbedded.Codegen.Codebooks;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Links;
using SvcEmbedded.Harness.Simulated;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Commands;

internal sealed class DeviceCommand : SvceCommand
{
    private readonly Argument<string> book;
    private readonly Option<string> port;
    private readonly Option<int?> baud;
    private readonly Option<string[]> faults;

    public DeviceCommand()
        : base(
            "device",
            "Be the simulated device, on a serial port or on standard input and output.",
            "svce device book.json --port /dev/ttyUSB1",
            "svce verify book.json --target 'exec:svce device book.json --fault rom=3:17'"
        )
    {
        book = Register(CommonOptions.Book());
        port = Register(
            new Option<string>("--port") { HelpName = "PORT", Description = "The serial port to answer on." }
        );
        baud = Register(
            LinkOptions.Baud("The port's rate, 115200 by default. Without a port, bytes are paced as if at this rate.")
        );
        faults = Register(
            new Option<string[]>("--fault")
            {
                HelpName = "FAULTS",
                Description = $"What to get wrong: {InjectedFaults.Syntax}.",
            }
        );
    }

    public override ExitStatus Run(ParseResult args, CancellationToken cancel)
    {
        Codebook codebook = CodebookFile.Load(args.GetRequiredValue(book));
        InjectedFaults injectedFaults = InjectedFaults.Parse(string.Join(',', args.GetValue(faults) ?? []), codebook);
        if (args.GetValue(port) is not string name)
        {
            using var stdioLink = new StreamLink(
                Console.OpenStandardInput(),
                Console.OpenStandardOutput(),
                close: () => { },
                describeEnd: () => ""
            );
            DeviceServer.Run(new SimulatedBench(codebook, injectedFaults, args.GetValue(baud)), stdioLink, cancel);
            return ExitStatus.Success;
        }

        using ILink link = SerialLink.Open(
            name,
            args.GetValue(baud) is int rate ? new LinkSettings { Baud = rate } : new LinkSettings()
        );
        Terminal.Log($"Answering on {name} with codebook {codebook.Fingerprint}. Ctrl+C stops.");
        throw new UnavailableException(
            DeviceServer.Run(new SimulatedBench(codebook, injectedFaults, baud: null), link, cancel)
        );
    }
}
