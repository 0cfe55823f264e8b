using System.Text;
using SvcEmbedded.Codegen.Emit;
using SvcEmbedded.Codegen.Import;
using static SvcEmbedded.Tests.Import.Matrices;

namespace SvcEmbedded.Tests.Import;

public sealed class FlashDumpTests : IDisposable
{
    private readonly Workspace work = new();
    private readonly Codebook book = TestCodebooks.Colex(8, 15);

    public void Dispose() => work.Dispose();

    [Fact]
    public void Any_codebook_comes_back_whole_from_its_images()
    {
        for (ulong seed = 0; seed < 100; seed++)
        {
            Codebook any = TestCodebooks.Any(seed);
            foreach (RomFormat format in new[] { RomFormat.Bin, RomFormat.Hex, RomFormat.Srec })
            {
                uint? address = format == RomFormat.Bin ? null : (1u << (int)(seed % 32)) - 1;
                byte[] file = Emitter.EmitFile(any, format, new EmitOptions { BaseAddress = address });
                Assert.Equal(any.Fingerprint, TryRead(file)?.Fingerprint);
            }
        }
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(null, 0)]
    [InlineData(0, 0)]
    [InlineData(32, 64)]
    public void The_image_is_found_in_a_Universal_Hex_for_one_board_or_both(int? v1Address, int? v2Address)
    {
        static string Record(byte type, int address, params byte[] data)
        {
            byte[] fields = [(byte)data.Length, (byte)(address >> 8), (byte)address, type, .. data];
            return $":{Convert.ToHexString(fields)}{-fields.Sum(field => field) & 0xFF:X2}\n";
        }

        // The V1 board, 0x9900, has plain data records, and the V2 board, 0x9903, has type 0x0D.
        static string Section(byte type, byte[] flash) =>
            Record(0x04, 0, 0, 0)
            + Record(0x0A, 0, 0x99, (byte)(type == 0 ? 0 : 3), 0xC0, 0xDE)
            + string.Concat(flash.Chunk(16).Select((data, i) => Record(type, 16 * i, data)))
            + Record(0x0C, 0, 0xFF, 0xFF)
            + Record(0x0B, 0, 0xFF);
        byte[] Flash(int? address) => address is int at ? [.. new byte[at], .. RomImage.Build(book)] : new byte[64];
        string text =
            Section(0x00, Flash(v1Address)) + Section(0x0D, Flash(v2Address)) + Record(0x0E, 0, 1, 2) + Record(0x01, 0);
        Assert.Equal(book.Fingerprint, TryRead(Encoding.ASCII.GetBytes(text))?.Fingerprint);
    }

    [Fact]
    public void The_image_is_found_in_dumps_that_other_tools_wrote()
    {
        Shell.Require("srec_cat", "objcopy");
        File.WriteAllBytes(work["rom.bin"], RomImage.Build(book));
        work.Bash(
                """
                srec_cat rom.bin -binary -offset 0xFFE3 -fill 0xFF 0 0x11000 -o dump.bin -binary
                srec_cat dump.bin -binary -offset 0x08000000 -execution-start-address 0x08000101 \
                    -o linear.hex -intel -line-length 255
                srec_cat dump.bin -binary -o s3.srec -motorola -address-length 4
                objcopy -I binary -O ihex dump.bin segmented.hex
                objcopy -I binary -O srec dump.bin mixed.srec
                { echo '# by hand'; tac s3.srec | tr A-F a-f | sed 's/$/ \r/'; cat s3.srec; } > shuffled.srec
                """
            )
            .Expect(0);
        Assert.All(Directory.GetFiles(work.Root), file =>
            Assert.Equal(book.Fingerprint, Importer.Load(file, new ImportOptions()).Book.Fingerprint)
        );
        Assert.Contains("Took the image '0x0800FFE3'.", Importer.Load(work["linear.hex"], new ImportOptions()).Notes);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(13)]
    public void The_image_is_found_in_printed_memory_and_in_words(int offset)
    {
        Shell.Require("srec_cat", "xxd", "hexdump", "od");

        // This codebook's unused columns give equal lines, which hexdump and od abbreviate to a *.
        var repeating = new Codebook(
            SpreadingMatrix.FromSigns(128, 12, (chip, column) => chip % 8 == Math.Min(column, 3) ? -1 : 1),
            Mapping.Colex(1),
            new Profile()
        );
        foreach (Codebook any in new[] { repeating, book })
        {
            byte[] flash = [.. new byte[64 + offset], .. RomImage.Build(any), .. "ab cd 1234 abcd "u8];
            File.WriteAllBytes(work["dump.bin"], [.. flash, .. new byte[(-flash.Length & 7) + 64]]);
            work.Bash(
                    """
                    for options in '' -g1 -g4 -e -p -i -u -c32 -a; do xxd $options dump.bin > "xxd$options"; done
                    hexdump dump.bin > hexdump; hexdump -C dump.bin > canonical; od -Ax -tx1z dump.bin > od
                    xxd -e -c32 -o 0x0800f000 dump.bin | cut -c1-81 | sed 's/^/0x/' > openocd
                    xxd -e dump.bin | cut -c1-45 | sed -E 's/ +([0-9a-f]{8})/\t0x\1/g; s/^(.*):/0x\1 <rom+4>:/' > gdb
                    { echo 'J-Link>mem 0 400'; xxd -u -g1 dump.bin | sed 's/:/ =/'; } > jlink
                    srec_cat dump.bin -binary -offset 0xC000 -o ti -ti-txt
                    srec_cat dump.bin -binary -o vmem -vmem 32
                    srec_cat dump.bin -binary -o words.hex -intel-16
                    """
                )
                .Expect(0);
            Assert.All(Directory.GetFiles(work.Root), file =>
                Assert.Equal(any.Fingerprint, Importer.Load(file, new ImportOptions()).Book.Fingerprint)
            );
        }
    }

    [Fact]
    public void An_image_that_spans_uf2_blocks_is_joined()
    {
        Codebook large = TestCodebooks.Colex(11, 70);
        byte[][] blocks =
        [
            .. RomImage.Build(large).Chunk(256).Select((data, i) => Uf2Block(0x10000000 + (256 * i), data)),
        ];
        byte[] comment = Uf2Block(0x10000000, [1, 2, 3], flags: 1);
        byte[] file = [.. comment, .. blocks.Reverse().SelectMany(block => block)];
        ImportResult imported = Importer.Read(file, new ImportOptions());
        Assert.Equal(large.Fingerprint, imported.Book.Fingerprint);
        Assert.Contains("Took the image '0x10000000'.", imported.Notes);
        Assert.Contains("cut short", ImportError(file[..^1]), StringComparison.Ordinal);
        Assert.Contains("cut short", ImportError([.. blocks[0], .. blocks[2]]), StringComparison.Ordinal);
    }

    [Fact]
    public void Erased_bytes_may_be_left_out_of_a_dump()
    {
        Shell.Require("srec_cat");
        Codebook any = Enumerable
            .Range(0, 5000)
            .Select(seed => TestCodebooks.Colex(8, 64, (ulong)seed))
            .First(candidate => RomImage.Build(candidate)[^1] == 0xFF && candidate.Matrix.Packed.Contains((byte)0xFF));
        byte[] image = RomImage.Build(any);
        Assert.Equal(any.Fingerprint, TryRead(image[..^1])?.Fingerprint);
        File.WriteAllBytes(work["rom.bin"], image);
        work.Bash("srec_cat rom.bin -binary -unfill 0xFF -o holes.hex -intel").Expect(0);
        Assert.Equal(any.Fingerprint, Importer.Load(work["holes.hex"], new ImportOptions()).Book.Fingerprint);
    }

    [Fact]
    public void A_dump_without_a_usable_image_is_named()
    {
        Assert.Contains("erased", ImportError([.. Enumerable.Repeat((byte)0xFF, 4096)]), StringComparison.Ordinal);
        Assert.Contains("protected", ImportError(new byte[4096]), StringComparison.Ordinal);
        string line = "ffffffff ffffffff ffffffff ffffffff";
        Assert.Contains("erased", ImportError($"0x08000000: {line}\n0x08000010: {line}\n"), StringComparison.Ordinal);
        byte[] swapped = [.. RomImage.Build(book).Chunk(4).SelectMany(word => word.Reverse())];
        Assert.Contains("--reverse-bytes=4", ImportError(swapped), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_changed_bit_and_every_cut_is_noticed()
    {
        byte[] image = RomImage.Build(book);
        for (int bit = 0; bit < 8 * image.Length; bit++)
        {
            byte[] changed = [.. image];
            changed[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Null(TryRead(changed));
            Assert.Null(TryRead(image[..(bit / 8)]));
        }
    }

    [Fact]
    public void A_sound_copy_does_not_vouch_for_a_damaged_one_but_the_magic_in_a_program_is_passed_over()
    {
        byte[] image = RomImage.Build(book);
        byte[] damaged = [.. image];
        damaged[40] ^= 1;
        Assert.Contains("several images", ImportError([.. image, .. damaged]), StringComparison.Ordinal);
        Assert.Contains(
            "states CRC",
            ImportError([.. image, .. damaged], new ImportOptions { Array = "0x00000050" }),
            StringComparison.Ordinal
        );
        Assert.Equal(book.Fingerprint, TryRead([.. image[..4], 0x70, 0x47, 0xC0, 0x46, .. image])?.Fingerprint);
    }

    [Fact]
    public void A_damaged_record_is_named()
    {
        string[] lines = Encoding
            .ASCII.GetString(Emitter.EmitFile(book, RomFormat.Hex, new EmitOptions()))
            .TrimEnd()
            .Split('\n');
        Assert.Contains(
            "line 2 is damaged: its checksum",
            ImportError(
                Lines([lines[0], lines[1].Replace(":100010", ":100011", StringComparison.Ordinal), .. lines[2..]])
            ),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "line 3 is damaged",
            ImportError(Lines([.. lines[..2], lines[2][..^2], .. lines[3..]])),
            StringComparison.Ordinal
        );
        Assert.Contains("cut short", ImportError(Lines([.. lines[..2], .. lines[3..]])), StringComparison.Ordinal);
        Assert.Contains("end-of-file record", ImportError(Lines(lines[..^1])), StringComparison.Ordinal);
        Assert.Contains(
            "two values for address 0x00000000",
            ImportError(Lines([":0100000000FF", .. lines])),
            StringComparison.Ordinal
        );
        Assert.Contains("no image", ImportError(":0100000000FF\n:00000001FF\n"), StringComparison.Ordinal);
    }

    private static byte[] Uf2Block(int address, byte[] data, uint flags = 0x2000)
    {
        uint[] head = [0x0A324655, 0x9E5D5157, flags, (uint)address, (uint)data.Length, 0, 0, 0xE48BFF56];
        byte[] end = BitConverter.GetBytes(0x0AB16F30);
        return [.. head.SelectMany(BitConverter.GetBytes), .. data, .. new byte[476 - data.Length], .. end];
    }
}
