using SvcEmbedded.Codegen.Import;
using static SvcEmbedded.Tests.Import.Matrices;

namespace SvcEmbedded.Tests.Import;

/// <summary>
/// Imports matrices of odd sizes, as NumPy, SciPy and Octave write them. Binary files pad their data, so each remainder
/// of the size matters.
/// </summary>
public sealed class OddShapeTests : IDisposable
{
    // At one byte per entry, these sizes leave every remainder modulo 8, and the smallest fits inside a MAT-file tag.
    private static readonly (int Chips, int Columns)[] Shapes =
    [
        (2, 2),
        (2, 3),
        (3, 3),
        (5, 2),
        (5, 7),
        (4, 5),
        (7, 3),
        (3, 5),
        (8, 9),
        (25, 65),
        (255, 17),
    ];

    private readonly Workspace work = new();
    private readonly Dictionary<string, SpreadingMatrix> matrices = [];

    public OddShapeTests()
    {
        var random = new Random(1);
        foreach ((int chips, int columns) in Shapes)
        {
            var matrix = SpreadingMatrix.FromSigns(chips, columns, (chip, column) =>
                chip + column == 0 || random.Next(2) == 0 && chip + column > 1 ? 1 : -1
            );
            matrices[$"{chips}x{columns}"] = matrix;
            work.Write($"{chips}x{columns}.csv", Lines(Rows(matrix)));
        }
    }

    public void Dispose() => work.Dispose();

    [Fact]
    public void NumPy_and_SciPy()
    {
        RunPython(
            work,
            """
            import glob
            for path in glob.glob('*.csv'):
                c = np.loadtxt(path, delimiter=',')
                for i, t in enumerate(['i1', 'i2', 'i4', 'i8', 'f4', 'f8', 'u1', 'u2', 'u4', 'u8', '?']):
                    a = (c < 0 if t[0] in 'u?' else c).astype(t)
                    np.save(f'{path}.{i}.npy', np.asfortranarray(a) if i % 2 else a)
                    np.savez_compressed(f'{path}.{i}.npz', a, n=3)
                    for z in (False, True):
                        variables = {'before': np.int8([1, 2, 3, 4, 5]), 'c' * (i + 1): a, 'after': 'odd'}
                        scipy.io.savemat(f'{path}.{i}.{z}.mat', variables, do_compression=z)
            """
        );
        AssertEachGivesItsMatrix(filesForEach: 1 + (11 * 4));
    }

    [Fact]
    public void Octave()
    {
        Shell.Require("octave-cli");
        work.Write(
            "write.m",
            """
            types = {'int8', 'int16', 'int32', 'int64', 'single', 'double', 'uint8', 'uint16', 'logical'};
            for path = glob('*.csv')'
              c = csvread(path{1}); before = int8([1 2 3 4 5]); after = 'odd';
              for i = 1:numel(types)
                if i > 6, a = feval(types{i}, c < 0); else a = feval(types{i}, c); end
                for form = {'-v6', '-v7', '-text'}
                  save(form{1}, [path{1} '.' types{i} form{1}], 'before', 'a', 'after');
                end
              end
            end
            """
        );
        work.Run("octave-cli", "--norc", "--no-history", "write.m").Expect(0);
        File.Delete(work["write.m"]);
        AssertEachGivesItsMatrix(filesForEach: 1 + (9 * 3));
    }

    private void AssertEachGivesItsMatrix(int filesForEach)
    {
        string[] files = Directory.GetFiles(work.Root);
        Assert.Equal(Shapes.Length * filesForEach, files.Length);
        Assert.All(files, file =>
        {
            var reading = new ImportContext(null);
            SpreadingMatrix read = MatrixFile.Read(File.ReadAllBytes(file), reading).Grid!.ToMatrix(false, reading);
            Assert.Equal(Rows(matrices[Path.GetFileName(file).Split('.')[0]]), Rows(read));
        });
    }
}
