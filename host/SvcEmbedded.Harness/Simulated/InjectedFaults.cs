using System.Globalization;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Simulated;

/// <summary>The faults to inject into a simulated device or its wire. docs/verify.md describes each fault.</summary>
internal sealed record InjectedFaults
{
    public const string Syntax =
        "rom=CHIP:COLUMN, drop=P, flip=P, repeat=P, late=P, boot=SECONDS, reset=N, buffer=BYTES, window=BYTES, "
        + "mute[=N], echo[=N], babble[=N], unplug[=N], transmit-only, no-blind, no-fifo, no-packet, "
        + "message-only, "
        + "cr-to-lf, xon-xoff, frame=BYTES, seed=N";

    private const long Never = long.MaxValue;

    /// <summary>The ROM bits that are inverted.</summary>
    public IReadOnlyList<(int Chip, int Column)> RomBits { get; init; } = [];

    /// <summary>The probability that a byte is lost, in each direction.</summary>
    public double DropProbability { get; init; }

    /// <summary>The probability that a byte has one bit flipped, in each direction.</summary>
    public double FlipProbability { get; init; }

    /// <summary>The probability that a byte is duplicated, in each direction.</summary>
    public double RepeatProbability { get; init; }

    /// <summary>The probability that a reply is delayed by one to two seconds.</summary>
    public double LateProbability { get; init; }

    /// <summary>After each start, the device prints noise and ignores its input for this many seconds.</summary>
    public double? BootSeconds { get; init; }

    /// <summary>The reset period N: the device restarts in the middle of its reply to every Nth request.</summary>
    public long ResetEvery { get; init; } = Never;

    /// <summary>The size of the receive buffer in bytes. While the device is busy, further bytes are lost.</summary>
    public int BufferBytes { get; init; } = 4000;

    /// <summary>The buffer size that the device advertises, in bytes. Null for the true size.</summary>
    public int? AdvertisedWindow { get; init; }

    /// <summary>The number of requests answered before the device falls silent.</summary>
    public long MuteAfter { get; init; } = Never;

    /// <summary>The number of requests answered before the link only echoes its input.</summary>
    public long EchoAfter { get; init; } = Never;

    /// <summary>The number of requests answered before the device sends only noise.</summary>
    public long BabbleAfter { get; init; } = Never;

    /// <summary>The number of requests answered before the link is disconnected.</summary>
    public long UnplugAfter { get; init; } = Never;

    /// <summary>The operations that the device does not offer.</summary>
    public IReadOnlyList<Operation> MissingOperations { get; init; } = [];

    /// <summary>Whether the device shows only the stages that the protocol requires.</summary>
    public bool MessageOnly { get; init; }

    /// <summary>Whether CR becomes LF on the way to the device.</summary>
    public bool CrToLf { get; init; }

    /// <summary>Whether XON and XOFF are dropped on the way to the device.</summary>
    public bool XonXoff { get; init; }

    /// <summary>The device drops longer frames. The length is in bytes, without flags and escapes.</summary>
    public int MaxFrameBytes { get; init; } = int.MaxValue;

    public ulong Seed { get; init; } = 1;

    public static InjectedFaults Parse(string list, Codebook book)
    {
        var faults = new InjectedFaults();
        foreach (string item in list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            faults = faults.With(item, book);
        return faults;
    }

    private InjectedFaults WithRomBitFlipped((int Chip, int Column) bit) =>
        this with
        {
            RomBits = RomBits.Contains(bit) ? [.. RomBits.Except([bit])] : [.. RomBits, bit],
        };

    private InjectedFaults With(string item, Codebook book)
    {
        double Number(string text, double min, double max, bool whole = true)
        {
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
            if (isNumber && value >= min && value <= max && (!whole || double.IsInteger(value)))
                return value;
            string kind = whole ? "whole number" : "number";
            throw new InputException($"in the fault '{item}', '{text}' must be a {kind} from {min} to {max}");
        }

        double Chance(string text) => Number(text, 0, 1, whole: false);
        long After(string[] text) => text is [string count] ? (long)Number(count, 0, uint.MaxValue) : 0;

        return item.Split('=', 2) switch
        {
            ["rom", string place] when place.Split(':') is [string chip, string column] => WithRomBitFlipped(
                ((int)Number(chip, 0, book.Chips - 1), (int)Number(column, 0, book.Columns - 1))
            ),
            ["drop", string chance] => this with { DropProbability = Chance(chance) },
            ["flip", string chance] => this with { FlipProbability = Chance(chance) },
            ["repeat", string chance] => this with { RepeatProbability = Chance(chance) },
            ["late", string chance] => this with { LateProbability = Chance(chance) },
            ["boot", string seconds] => this with { BootSeconds = Number(seconds, 0, 3600, whole: false) },
            ["reset", string count] => this with { ResetEvery = (long)Number(count, 1, uint.MaxValue) },
            ["buffer", string bytes] => this with { BufferBytes = (int)Number(bytes, 0, ushort.MaxValue) },
            ["window", string bytes] => this with { AdvertisedWindow = (int)Number(bytes, 0, ushort.MaxValue) },
            ["mute", .. string[] count] => this with { MuteAfter = After(count) },
            ["echo", .. string[] count] => this with { EchoAfter = After(count) },
            ["babble", .. string[] count] => this with { BabbleAfter = After(count) },
            ["unplug", .. string[] count] => this with { UnplugAfter = After(count) },
            ["transmit-only"] => this with
            {
                MissingOperations =
                [
                    .. MissingOperations,
                    .. Enum.GetValues<DecoderType>().Select(OperationSpec.OperationFor),
                ],
            },
            ["no-blind"] => this with { MissingOperations = [.. MissingOperations, Operation.Blind] },
            ["no-fifo"] => this with { MissingOperations = [.. MissingOperations, Operation.Fifo] },
            ["no-packet"] => this with { MissingOperations = [.. MissingOperations, Operation.Packet] },
            ["message-only"] => this with { MessageOnly = true },
            ["cr-to-lf"] => this with { CrToLf = true },
            ["xon-xoff"] => this with { XonXoff = true },
            ["frame", string bytes] => this with { MaxFrameBytes = (int)Number(bytes, 0, ushort.MaxValue) },
            ["seed", string seed] => this with { Seed = (ulong)Number(seed, 0, uint.MaxValue) },
            _ => throw new InputException($"'{item}' is not a fault. Separate these with commas: {Syntax}"),
        };
    }
}
