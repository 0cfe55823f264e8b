using SvcEmbedded.Harness.Protocol;
using SvcEmbedded.Model;
using SvcEmbedded.TestVectors.Operations;
using SvcEmbedded.TestVectors.Sets;

namespace SvcEmbedded.Harness.Simulated;

/// <summary>A device that answers the wire protocol from the scalar model. It mirrors svc_agent.c.</summary>
internal sealed class SimulatedDevice(
    Codebook book,
    Hello hello,
    IReadOnlyList<(int Chip, int Column)>? wrongBits = null
)
{
    private readonly VectorMaker model = new(book, wrongBits);
    private readonly Payloads payloads = new(book, hello);
    private uint? session;

    public static Hello MakeHello(Codebook book, IEnumerable<Operation> lacks, int window)
    {
        int types = 1 << Frame.SeededType;
        int stages = 0;
        foreach (Operation operation in OperationSpec.All.Except(lacks))
        {
            types |= 1 << (int)operation;
            foreach (StageSlot slot in OperationSpec.Of(operation).Stages(book))
                stages |= 1 << (int)slot.Stage;
        }

        return new Hello(book.Fingerprint, types, stages, window);
    }

    public void Reset() => session = null;

    public Frame Answer(Frame request)
    {
        if (request.Type == Frame.HelloType)
        {
            session = request.Nonce;
            return request.Reply(hello.ToPayload());
        }

        if (request.Nonce != session)
            return request.Refuse(Refusal.NoSession);
        return request.Type == Frame.SeededType ? AnswerSeeded(request) : AnswerVector(request);
    }

    private bool Offers(Operation operation) => Enum.IsDefined(operation) && hello.Offers(operation);

    private Frame AnswerSeeded(Frame request)
    {
        if (Payloads.ParseSeeded(request.Payload) is not SeededVectors batch)
            return request.Refuse(Refusal.Malformed);
        if (!Offers(batch.Operation))
            return request.Refuse(Refusal.Unsupported);
        return request.Reply(payloads.Digest(batch.Inputs(book).Select(model.Run)));
    }

    private Frame AnswerVector(Frame request)
    {
        var operation = (Operation)request.Type;
        if (!Offers(operation))
            return request.Refuse(Refusal.Unsupported);
        if (payloads.ParseRequest(operation, request.Payload) is not Stimulus input)
            return request.Refuse(Refusal.Malformed);
        return request.Reply(payloads.Reply(model.Run(input)));
    }
}
