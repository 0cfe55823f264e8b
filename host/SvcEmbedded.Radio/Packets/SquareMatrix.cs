using System.Runtime.CompilerServices;

namespace SvcEmbedded.Radio.Packets;

/// <summary>The small symmetric matrices of a Kalman filter.</summary>
internal sealed class SquareMatrix(int size)
{
    private readonly double[] entries = new double[size * size];

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref entries[(row * size) + column];
    }

    public SquareMatrix Times(double factor)
    {
        var product = new SquareMatrix(size);
        for (int k = 0; k < entries.Length; k++)
            product.entries[k] = factor * entries[k];
        return product;
    }

    public SquareMatrix Plus(SquareMatrix other)
    {
        var sum = new SquareMatrix(size);
        for (int k = 0; k < entries.Length; k++)
            sum.entries[k] = entries[k] + other.entries[k];
        return sum;
    }

    /// <summary>Adds this matrix times a vector to a sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(ReadOnlySpan<double> vector, Span<double> sum)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
                sum[row] += this[row, column] * vector[column];
        }
    }

    /// <summary>Changes a covariance as x[target] += factor · x[source] changes the vector x.</summary>
    public void Shear(int target, int source, double factor)
    {
        for (int k = 0; k < size; k++)
            this[target, k] += factor * this[source, k];
        for (int k = 0; k < size; k++)
            this[k, target] += factor * this[k, source];
    }

    /// <summary>By Gauss-Jordan elimination. The matrix must be positive definite, so no rows are swapped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SquareMatrix Inverse()
    {
        SquareMatrix inverse = Times(1);
        for (int pivot = 0; pivot < size; pivot++)
        {
            double scale = 1 / inverse[pivot, pivot];
            inverse[pivot, pivot] = 1;
            for (int column = 0; column < size; column++)
                inverse[pivot, column] *= scale;
            for (int row = 0; row < size; row++)
            {
                if (row == pivot)
                    continue;
                double factor = inverse[row, pivot];
                inverse[row, pivot] = 0;
                for (int column = 0; column < size; column++)
                    inverse[row, column] -= factor * inverse[pivot, column];
            }
        }

        return inverse;
    }
}
