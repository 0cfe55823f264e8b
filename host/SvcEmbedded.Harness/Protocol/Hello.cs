using System.Buffers.Binary;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Coverage;
using SvcEmbedded.TestVectors.Operations;

namespace SvcEmbedded.Harness.Protocol;

/// <summary>The payload of a device's hello reply: its codebook and its capabilities.</summary>
/// <param name="Fingerprint">The fingerprint of the device's codebook.</param>
/// <param name="Types">Bit n is set if the device answers requests of type n.</param>
/// <param name="Stages">Bit n is set if the device's replies carry stage n.</param>
/// <param name="Window">The number of bytes that the device can buffer while it works on a request.</param>
internal sealed record Hello(string Fingerprint, int Types, int Stages, int Window)
{
    public const byte ProtocolVersion = 1;
    private const int PayloadBytes = 14;

    // The wire has one byte for the types. There is no type 0, so its bit stands for this type.
    private const int WrappedType = 8;

    public IEnumerable<Operation> Operations => OperationSpec.All.Where(Offers);

    public VisibleStages VisibleStages => new(Stages);

    public bool AnswersType(int type) => (Types >> type & 1) != 0;

    public bool Offers(Operation operation) => AnswersType((int)operation);

    public bool Shows(Stage stage) => VisibleStages.Shows(stage);

    /// <summary>Parses a hello reply. Trailing bytes are reserved for later versions, and ignored.</summary>
    public static Hello Parse(byte[] payload)
    {
        if (payload is [not ProtocolVersion and byte version, ..])
        {
            throw new UnavailableException(
                $"the device speaks protocol version {version}, and this release speaks version {ProtocolVersion}"
            );
        }

        if (payload.Length < PayloadBytes)
            throw new UnavailableException($"the device's hello has {payload.Length} bytes, not {PayloadBytes}");
        var hello = new Hello(
            Convert.ToHexStringLower(payload, 1, 8),
            (payload[9] & ~1) | ((payload[9] & 1) << WrappedType),
            BinaryPrimitives.ReadUInt16LittleEndian(payload.AsSpan(10)),
            BinaryPrimitives.ReadUInt16LittleEndian(payload.AsSpan(12))
        );

        foreach (Operation operation in hello.Operations)
        {
            Stage result = OperationSpec.Of(operation).ResultStage;
            if (!hello.Shows(result))
            {
                throw new UnavailableException(
                    $"the device offers {operation.Name()} without the stage \"{result.Name()}\", "
                        + "which the protocol requires"
                );
            }
        }

        return hello;
    }

    public byte[] ToPayload() =>
        [
            ProtocolVersion,
            .. Convert.FromHexString(Fingerprint),
            (byte)(Types | (Types >> WrappedType)),
            (byte)Stages,
            (byte)(Stages >> 8),
            (byte)Window,
            (byte)(Window >> 8),
        ];
}
