using System.Diagnostics;

namespace SvcEmbedded.Tests.Fsk;

/// <summary>Builds the library's example svc_send natively, and runs it against a model of a chip.</summary>
internal static class SendExample
{
    public const string Folder = "library/examples/svc_send";

    // Each transfer is a line of hexadecimal. The answer is the last byte that the chip sends back.
    private const string Main = """
        #include <stdio.h>
        #include <stdlib.h>
        #include "svc_radio.h"
        static void transfer(uint8_t *bytes, size_t count) {
            unsigned last;
            for (size_t i = 0; i < count; i++) { printf("%02x", bytes[i]); bytes[i] = 0xA2; }
            puts(""); fflush(stdout);
            if (scanf("%u", &last) != 1) exit(2);
            bytes[count - 1] = (uint8_t)last;
        }
        int main(int argc, char **argv) {
            svc_radio_configure(transfer);
            for (int i = 1; i < argc; i++) {
        #ifdef RADIO_PACKET_BYTES
                uint8_t payload[RADIO_PACKET_BYTES];
                for (size_t n = 0; n < sizeof payload; n++)
                    if (sscanf(argv[i] + 2 * n, "%2hhx", payload + n) != 1) return 2;
                if (!svc_radio_send_packet(transfer, payload)) return 1;
        #else
                if (!svc_radio_send(transfer, (uint16_t)atoi(argv[i]))) return 1;
        #endif
            }
            return 0;
        }
        """;

    /// <summary>Returns the burst that the chip sends for each message.</summary>
    /// <param name="book">The codebook.</param>
    /// <param name="chip">The value of --chip.</param>
    /// <param name="options">The other options of svce radio, or null for the example's own settings.</param>
    /// <param name="messages">The messages to send.</param>
    public static List<FskBurst> Run(Codebook book, string chip, string? options, params int[] messages) =>
        Run(book, chip, options, [.. messages.Select(message => $"{message}")]);

    /// <summary>The same for messages in decimal, or payloads in hexadecimal.</summary>
    public static List<FskBurst> Run(Codebook book, string chip, string? options, params string[] messages)
    {
        using var work = new Workspace();
        Emit(work, book, chip, options);
        Compile(work, Main).Expect(0);

        var model = ChipModel.Of(chip);
        Process sender = Shell.Start(work.Root, work["send"], messages);
        try
        {
            while (sender.StandardOutput.ReadLine() is string line)
                sender.StandardInput.WriteLine(model.Transfer(Convert.FromHexString(line)));
        }
        finally
        {
            sender.StandardInput.Close();
        }

        Shell.Finish(sender).Expect(0);
        Assert.False(model.IsTransmitting);
        Assert.Equal(messages.Length, model.Bursts.Count);
        return model.Bursts;
    }

    public static void Emit(Workspace work, Codebook book, string chip, string? options)
    {
        work.Svce("emit", work.Save(book), "--format", "library", "-o", "library").Expect(0);
        if (options is null)
            return;
        RunResult header = work.Svce(["radio", "book.json", "--chip", chip, .. options.Split(' '), "--header"]);
        work.Write($"{Folder}/radio_settings.h", header.Expect(0).Output);
    }

    /// <summary>Compiles the emitted example and a main function into the program "send".</summary>
    public static RunResult Compile(Workspace work, string main)
    {
        Shell.Require("cc");
        work.Write("main.c", main + "\n");
        return work.Bash(
            "cc -std=c99 -Wall -Wextra -Wconversion -pedantic -Werror -fstack-protector-all "
                + $"-I library/src -I {Folder} main.c {Folder}/svc_radio.c library/src/svc_{{tables,encode}}.c -o send"
        );
    }
}
