using System.Numerics;
using System.Text.Json.Nodes;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Randomness;
using SvcEmbedded.Radio.Modulation;
using SvcEmbedded.Radio.Output;
using SvcEmbedded.SampleFiles.Captures;

namespace SvcEmbedded.Tests.Station;

/// <summary>Rows, fields, repeats and annotations, from bursts that are written out here.</summary>
public class RowTests
{
    private static readonly Waveform Qpsk = new(new Qpsk(0.35), SampleRate: 250e3, ChipRate: 10e3);
    private static readonly Waveform Msk = Qpsk with { Modulation = new Msk(0.5) };

    [Fact]
    public void A_packets_row_is_the_one_in_the_manual()
    {
        var settings = new RowSettings
        {
            IsJson = true,
            Fields = "id:16,temperature:s16",
            RepeatSeconds = 2,
        };
        var time = new DateTimeOffset(2026, 3, 1, 9, 15, 2, 147, 981, TimeSpan.FromHours(1));
        var row = new Row(BurstAt(3200) with { Payload = [1, 2, 0xFF, 0xC9] }, time, 433.92e6) { Repeats = 2 };
        RowFormat Format(RowSettings chosen) => new(chosen, Msk, messageBits: 11, new PacketFormat(4, 0));
        Assert.Equal(Docs.Blocks("docs/station.md", "json")[0], Format(settings).Line(row));

        RowFormat csv = Format(settings with { IsJson = false, HasTime = true });
        Assert.Equal(
            "sample,payload,offset_hz,snr_db,level_db,confidence,erased,index,time,repeats,id,temperature\n"
                + "3200,0102ffc9,2004.3,17.9,-21.3,255,0,0.501,2026-03-01T08:15:02.147981Z,2,258,-55\n",
            csv.Header + csv.Line(row)
        );
    }

    [Fact]
    public void A_codeword_claims_no_check_and_no_frequency_that_is_unknown()
    {
        var format = new RowFormat(new RowSettings { IsJson = true, Fields = "a:3,_:4,b:s2" }, Qpsk, 11, packet: null);
        Assert.Equal(
            """{"time":"@0.200004s","model":"SvcEmbedded-Codeword","a":5,"b":-2,"message":1291,"mod":"QPSK","""
                + "\"rssi\":-21.3,\"snr\":17.9,\"noise\":-39.2,\"sample\":50001,\"offset_hz\":2004.3,"
                + "\"confidence\":255,\"erased\":0}\n",
            format.Line(new Row(BurstAt(50001, 0b101_0000_10_11), Time: null, CentreHz: null))
        );
    }

    [Fact]
    public void Fields_of_any_width_give_back_the_numbers_that_were_packed()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 200; trial++)
        {
            var payload = new byte[1 + random.Next(PacketFormat.MaxBytes)];
            List<(string Spec, BigInteger Value, int Bits)> fields = [];
            for (int place = 0; place < 8 * payload.Length; )
            {
                int bits = 1 + random.Next((8 * payload.Length) - place);
                bool isSigned = random.Next(2) == 1;
                BigInteger value = 0;
                for (int bit = 0; bit < bits; bit++, place++)
                {
                    int digit = random.Next(2);
                    payload[place / 8] |= (byte)(digit << (7 - (place % 8)));
                    value = (2 * value) + (isSigned && bit == 0 ? -digit : digit);
                }

                fields.Add(($"f{fields.Count}:{(isSigned ? "s" : "")}{bits}", value, bits));
            }

            var settings = new RowSettings { IsJson = true, Fields = string.Join(',', fields.Select(f => f.Spec)) };
            var format = new RowFormat(settings, Qpsk, 11, new PacketFormat(payload.Length, 0));
            JsonNode json = JsonNode.Parse(format.Line(new Row(BurstAt(0) with { Payload = payload }, null, null)))!;
            foreach ((int index, (_, BigInteger value, int bits)) in fields.Index())
                Assert.Equal(bits > 53 ? $"\"{value}\"" : $"{value}", json[$"f{index}"]!.ToJsonString());
        }
    }

    [Theory]
    [InlineData("a:6,b:6", "12 bits, but a burst carries only 11")]
    [InlineData("a:4,A:4", "'A', which a row has already")]
    [InlineData("rssi:4", "has already")]
    [InlineData("snr_db:4", "has already")]
    [InlineData("a\":4", "NAME:BITS")]
    [InlineData("=cmd:4", "NAME:BITS")]
    [InlineData("a\nb:4", "NAME:BITS")]
    [InlineData("a:0", "NAME:BITS")]
    [InlineData("a:99999999999", "NAME:BITS")]
    [InlineData("a:4,", "NAME:BITS")]
    [InlineData("", "NAME:BITS")]
    public void A_bad_list_of_fields_is_refused(string list, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() => new RowFormat(new RowSettings { Fields = list }, Qpsk, 11, null))
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Repeats_are_counted_from_the_first_and_come_out_when_their_time_is_up()
    {
        List<(long, int, long)> rows = [];
        var merger = new RepeatMerger(100, row =>
            rows.Add((row.Burst.Sample, row.Burst.Decision.Message, row.Repeats))
        );
        foreach ((int sample, int message) in new[] { (0, 7), (40, 8), (60, 7), (100, 7), (120, 7), (130, 8) })
            merger.Add(new Row(BurstAt(sample, message), null, null));
        Assert.Equal([(0, 7, 3)], rows);
        merger.Advance(220);
        Assert.Equal([(0, 7, 3), (40, 8, 2)], rows);
        merger.Advance(221);
        Assert.Equal((120, 7, 1), rows[2]);
    }

    [Fact]
    public void Repeats_hold_a_bounded_number_of_rows()
    {
        List<int> written = [];
        var merger = new RepeatMerger(1e12, row => written.Add(row.Burst.Decision.Message));
        for (int message = 0; message < RepeatMerger.MaxRows + 2; message++)
            merger.Add(new Row(BurstAt(message, message), null, null));
        Assert.Equal([0, 1], written);
    }

    [Fact]
    public void Annotations_come_back_sorted_from_their_temporary_file()
    {
        var random = new SeededRandom(2);
        Annotation[] all =
        [
            .. Enumerable
                .Range(0, (4 * AnnotationSpool.BatchSize) + 5)
                .Select(i => new Annotation((10 * i) + random.Next(200), 9, -i, i, $"message {i}", $"SNR {i}")),
        ];
        using var spool = new AnnotationSpool();
        Array.ForEach(all, spool.Add);
        Assert.Equal(all.OrderBy(annotation => annotation.Start), spool.ReadAll());
    }

    [Fact]
    public void A_packets_annotation_has_its_payload_and_its_whole_length()
    {
        List<Annotation> saved = [];
        using var sink = new AnnotationSink(Qpsk, chips: 121, saved.AddRange);
        sink.Add(BurstAt(5) with { Payload = [0xAB, 1] });
        sink.Complete();
        Assert.Equal(("payload ab01", 120 * 25), (Assert.Single(saved).Label, saved[0].Count));
    }

    private static Burst BurstAt(long sample, int message = 0) =>
        new(sample, default(Decision) with { Message = message, Confidence = 255 }, 2004.31, 17.94, -21.26, 0.5012);
}
