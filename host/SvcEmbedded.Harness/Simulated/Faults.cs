using System.Globalization;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Simulated;

/// <summary>The faults to inject into a simulated device or its wire. docs/verify.md describes each fault.</summary>
internal sealed record Faults
{
    public const string Syntax =
        "rom=CHIP:COLUMN, drop=P, flip=P, repeat=P, late=P, boot=SECONDS, reset=N, buffer=BYTES, window=BYTES, "
        + "mute[=N], echo[=N], babble[=N], unplug[=N], transmit-only, no-blind, message-only, "
        + "cr-to-lf, xon-xoff, frame=BYTES, seed=N";

    private const long Never = long.MaxValue;

    /// <summary>The ROM bits that are inverted.</summary>
    public IReadOnlyList<(int Chip, int Column)> RomBits { get; init; } = [];

    /// <summary>The probability that a byte is lost, in each direction.</summary>
    public double Drop { get; init; }

    /// <summary>The probability that a byte has one bit flipped, in each direction.</summary>
    public double Flip { get; init; }

    /// <summary>The probability that a byte is duplicated, in each direction.</summary>
    public double Repeat { get; init; }

    /// <summary>The probability that a reply is delayed by one to two seconds.</summary>
    public double Late { get; init; }

    /// <summary>After each start, the device prints noise and ignores its input for this many seconds.</summary>
    public double? BootSeconds { get; init; }

    /// <summary>The reset period N: the device restarts in the middle of its reply to every Nth request.</summary>
    public long Reset { get; init; } = Never;

    /// <summary>The size of the receive buffer in bytes. While the device is busy, further bytes are lost.</summary>
    public int Buffer { get; init; } = 4000;

    /// <summary>The buffer size that the device advertises, in bytes. Null for the true size.</summary>
    public int? Window { get; init; }

    /// <summary>The number of requests answered before the device falls silent.</summary>
    public long Mute { get; init; } = Never;

    /// <summary>The number of requests answered before the link only echoes its input.</summary>
    public long Echo { get; init; } = Never;

    /// <summary>The number of requests answered before the device sends only noise.</summary>
    public long Babble { get; init; } = Never;

    /// <summary>The number of requests answered before the link is disconnected.</summary>
    public long Unplug { get; init; } = Never;

    /// <summary>The operations that the device does not offer.</summary>
    public IReadOnlyList<Operation> Lacks { get; init; } = [];

    /// <summary>Whether the device shows only the stages that the protocol requires.</summary>
    public bool MessageOnly { get; init; }

    /// <summary>Whether CR becomes LF on the way to the device.</summary>
    public bool CrToLf { get; init; }

    /// <summary>Whether XON and XOFF are dropped on the way to the device.</summary>
    public bool XonXoff { get; init; }

    /// <summary>The device drops longer frames. The length is in bytes, without flags and escapes.</summary>
    public int LongestFrame { get; init; } = int.MaxValue;

    public ulong Seed { get; init; } = 1;

    public static Faults Parse(string list, Codebook book)
    {
        var faults = new Faults();
        foreach (string item in list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            faults = faults.With(item, book);
        return faults;
    }

    private Faults Flipping((int Chip, int Column) bit) =>
        this with
        {
            RomBits = RomBits.Contains(bit) ? [.. RomBits.Except([bit])] : [.. RomBits, bit],
        };

    private Faults With(string item, Codebook book)
    {
        double Number(string text, double least, double most, bool whole = true)
        {
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
            if (isNumber && value >= least && value <= most && (!whole || double.IsInteger(value)))
                return value;
            string kind = whole ? "whole number" : "number";
            throw new InputException($"in the fault '{item}', '{text}' must be a {kind} from {least} to {most}");
        }

        double Chance(string text) => Number(text, 0, 1, whole: false);
        long After(string[] text) => text is [string count] ? (long)Number(count, 0, uint.MaxValue) : 0;

        return item.Split('=', 2) switch
        {
            ["rom", string place] when place.Split(':') is [string chip, string column] => Flipping(
                ((int)Number(chip, 0, book.Chips - 1), (int)Number(column, 0, book.Columns - 1))
            ),
            ["drop", string chance] => this with { Drop = Chance(chance) },
            ["flip", string chance] => this with { Flip = Chance(chance) },
            ["repeat", string chance] => this with { Repeat = Chance(chance) },
            ["late", string chance] => this with { Late = Chance(chance) },
            ["boot", string seconds] => this with { BootSeconds = Number(seconds, 0, 3600, whole: false) },
            ["reset", string count] => this with { Reset = (long)Number(count, 1, uint.MaxValue) },
            ["buffer", string bytes] => this with { Buffer = (int)Number(bytes, 0, ushort.MaxValue) },
            ["window", string bytes] => this with { Window = (int)Number(bytes, 0, ushort.MaxValue) },
            ["mute", .. string[] count] => this with { Mute = After(count) },
            ["echo", .. string[] count] => this with { Echo = After(count) },
            ["babble", .. string[] count] => this with { Babble = After(count) },
            ["unplug", .. string[] count] => this with { Unplug = After(count) },
            ["transmit-only"] => this with { Lacks = [.. OperationSpec.All.Except([Operation.Encode])] },
            ["no-blind"] => this with { Lacks = [.. Lacks, Operation.Blind] },
            ["message-only"] => this with { MessageOnly = true },
            ["cr-to-lf"] => this with { CrToLf = true },
            ["xon-xoff"] => this with { XonXoff = true },
            ["frame", string bytes] => this with { LongestFrame = (int)Number(bytes, 0, ushort.MaxValue) },
            ["seed", string seed] => this with { Seed = (ulong)Number(seed, 0, uint.MaxValue) },
            _ => throw new InputException($"'{item}' is not a fault. Separate these with commas: {Syntax}"),
        };
    }
}
