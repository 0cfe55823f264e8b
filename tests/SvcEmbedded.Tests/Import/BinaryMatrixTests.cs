using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using SvcEmbedded.Codegen.Import;
using static SvcEmbedded.Tests.Import.Matrices;

namespace SvcEmbedded.Tests.Import;

public sealed class BinaryMatrixTests : IDisposable
{
    private readonly Workspace work = new();
    private readonly Codebook book = TestCodebooks.Colex(8, 15);

    public BinaryMatrixTests() => work.Write("c.csv", Lines(Rows(book.Matrix)));

    public void Dispose() => work.Dispose();

    [Fact]
    public void What_numpy_and_scipy_write_gives_the_matrix()
    {
        RunPython(
            work,
            """
            c = np.loadtxt('c.csv', delimiter=',')
            for i, t in enumerate(['i1', '<i2', '>i2', '<i4', '>i8', '<f2', '>f4', '<f8', '>f8']):
                np.save(f'c{i}', c.astype(t))
                np.save(f'f{i}', np.asfortranarray(c.astype(t)))
            for t in ['bool', 'uint8', 'uint64']:
                np.save(t, (c < 0).astype(t))
            np.save('slice', c[None] / np.sqrt(15))
            for v in (2, 3):
                np.lib.format.write_array(open(f'v{v}.npy', 'wb'), c, version=(v, 0))
            np.savez('plain', c)
            objects = np.array([{}, 1], dtype=object)
            np.savez_compressed('packed', C=c, seed=3, snr=np.arange(5), note='text', objects=objects)
            for z in (False, True):
                for t in ['float64', 'float32', 'int8', 'int16', 'int32', 'int64']:
                    variables = {'n': 3, 'note': 'text', 'spreading': c.astype(t), 's': {'a': 1}, 'v': np.arange(9)}
                    scipy.io.savemat(f'{t}{z}.mat', variables, do_compression=z)
                scipy.io.savemat(f'logical{z}.mat', {'C': c < 0}, do_compression=z)
            np.savetxt('savetxt.txt', c / np.sqrt(2), header='made by numpy', footer='end')
            np.set_printoptions(threshold=10**6)
            open('str.txt', 'w').write(str(c / np.sqrt(15)))
            open('repr.txt', 'w').write(repr(c.astype('int8')))
            json.dump({'C': c.tolist()}, open('dump.json', 'w'), indent=1)
            """
        );
        string[] files = Directory.GetFiles(work.Root);
        Assert.Equal(45, files.Length);
        Assert.All(files, file =>
            Assert.Equal(book.Fingerprint, Importer.Load(file, new ImportOptions()).Book.Fingerprint)
        );
    }

    [Fact]
    public void Several_arrays_need_a_name_and_what_is_no_real_matrix_is_refused()
    {
        RunPython(
            work,
            """
            c = np.loadtxt('c.csv', delimiter=',')
            np.savez('two', A=-c, B=c.T)
            scipy.io.savemat('two.mat', {'A': -c, 'B': c.T})
            np.save('complex', c * 1j)
            np.save('cube', np.stack([c, c]))
            np.save('flat', c.ravel())
            np.save('pickle', c.astype(object))
            with open('appended.npy', 'wb') as f:
                np.save(f, c); np.save(f, c)
            scipy.io.savemat('complex.mat', {'C': c * 1j})
            scipy.io.savemat('sparse.mat', {'C': scipy.sparse.csc_matrix(c)})
            scipy.io.savemat('struct.mat', {'s': {'C': c}})
            scipy.io.savemat('v4.mat', {'C': c}, format='4')
            """
        );
        foreach (string file in new[] { "two.npz", "two.mat" })
        {
            Assert.Equal(
                book.Fingerprint,
                Importer.Load(work[file], new ImportOptions { Array = "B", Transpose = true }).Book.Fingerprint
            );
            Assert.Contains(
                "no array named 'C', only 'A' (15 by 24), 'B' (24 by 15)",
                ImportError(File.ReadAllBytes(work[file]), new ImportOptions { Array = "C" }),
                StringComparison.Ordinal
            );
        }

        (string File, string Cause)[] refused =
        [
            ("two.npz", "several arrays"),
            ("two.mat", "several arrays"),
            ("complex.npy", "complex"),
            ("cube.npy", "2 by 15 by 24"),
            ("flat.npy", "a list of 360"),
            ("pickle.npy", "not plain numbers"),
            ("appended.npy", "several arrays"),
            ("complex.mat", "complex"),
            ("sparse.mat", "sparse"),
            ("struct.mat", "struct"),
            ("v4.mat", "-v7"),
        ];
        Assert.All(refused, item =>
            Assert.Contains(item.Cause, ImportError(File.ReadAllBytes(work[item.File])), StringComparison.Ordinal)
        );
    }

    [Fact]
    public void No_cut_and_no_changed_bit_of_a_checksummed_file_gives_another_matrix()
    {
        RunPython(
            work,
            """
            c = np.loadtxt('c.csv', delimiter=',').astype('int8')
            np.savez('stored', (c < 0))
            np.savez_compressed('packed', c)
            scipy.io.savemat('packed.mat', {'C': c}, do_compression=True)
            """
        );
        foreach (string name in new[] { "stored.npz", "packed.npz", "packed.mat" })
        {
            byte[] bytes = File.ReadAllBytes(work[name]);
            for (int bit = 0; bit < 8 * bytes.Length; bit++)
            {
                byte[] changed = [.. bytes];
                changed[bit / 8] ^= (byte)(1 << (bit % 8));
                Assert.Equal(book.Fingerprint, TryRead(changed)?.Fingerprint ?? book.Fingerprint);
                Assert.True(bit % 8 > 0 || TryRead(bytes[..(bit / 8)]) is null, $"cut at {bit / 8}");
            }
        }
    }

    [Fact]
    public void A_big_endian_mat_file_may_store_doubles_as_bytes()
    {
        byte[] file = Mat(
            14,
            [.. Words(6, 8, 6, 0, 5, 8, 2, 3, 0x10001, 0x43000000, 1, 6), 1, 1, 1, 0xFF, 0xFF, 1, 0, 0]
        );
        Assert.Equal(["1,1,-1", "1,-1,1"], Rows(Importer.Read(file, new ImportOptions()).Book.Matrix));
        file[124] = 2;
        Assert.Contains("v7.3", ImportError(file), StringComparison.Ordinal);
    }

    [Fact]
    public void Lying_sizes_and_endless_expansion_are_refused_in_little_memory()
    {
        byte[] zeros = new byte[32 << 20];
        (byte[] File, string Cause)[] cases =
        [
            (Npy("(99999999999, 99999999999)"), "past the limit of 256 chips"),
            (Npy("(4, 4)"), "cut short"),
            ([.. Npy("")[..6], 2, 0, 255, 255, 255, 255], "bytes in a header"),
            (Npz([.. Npy("(4, 4)"), .. zeros]), "more data follows"),
            (Npz([.. Npy("(2048, 2048)"), .. zeros]), "past the limit"),
            ([.. Mat(14, [])[..132], 255, 255, 255, 248], "size of the variable"),
            (Mat(15, Zlib([.. Words(14, 0xFFFFFFF0, 6, 0x7FFFFFF0), .. zeros])), "states 2147483632 bytes"),
            (
                Mat(
                    15,
                    Zlib([
                        .. Words(14, 0xFFFFFFF0, 6, 8, 6, 0, 5, 8, 2, 2, 0x10001, 0x43000000, 9, 0x7FFFFFF0),
                        .. zeros,
                    ])
                ),
                "at most 32 belong"
            ),
            (
                Mat(15, Zlib([.. Words(14, 80, 6, 8, 6, 0, 5, 8, 2, 2, 0x10001, 0x43000000, 9, 32), .. zeros])),
                "does not match"
            ),
        ];
        Assert.All(cases, item =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Contains(item.Cause, ImportError(item.File), StringComparison.Ordinal);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
        });
    }

    private static byte[] Npy(string shape)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}\n");
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header];
    }

    private static byte[] Npz(byte[] array)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        using (Stream entry = archive.CreateEntry("a.npy").Open())
            entry.Write(array);
        return bytes.ToArray();
    }

    private static byte[] Zlib(byte[] data)
    {
        var bytes = new MemoryStream();
        using (var stream = new ZLibStream(bytes, CompressionLevel.Fastest))
            stream.Write(data);
        return bytes.ToArray();
    }

    private static byte[] Mat(uint tag, byte[] body) =>
        [
            .. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)),
            1,
            0,
            .. "MI"u8,
            .. Words(tag, (uint)body.Length),
            .. body,
        ];

    private static byte[] Words(params uint[] words) =>
        [.. words.SelectMany(word => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(word)))];
}
