using System.Net.Sockets;
using SvcEmbedded.Common.Errors;

namespace SvcEmbedded.Harness.Links;

/// <summary>Opens a link to a TCP serial server in raw mode.</summary>
internal static class TcpLink
{
    public static ILink Open(string host, int port, LinkSettings settings, CancellationToken cancel)
    {
        var client = new TcpClient { NoDelay = true };
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(settings.Timeout);
        try
        {
            client.ConnectAsync(host, port, deadline.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException or ArgumentException)
        {
            client.Dispose();
            cancel.ThrowIfCancellationRequested();
            string reason = error is OperationCanceledException ? "no answer in time" : error.Message;
            throw new UnavailableException($"cannot connect to {host}:{port}: {reason}");
        }

        NetworkStream stream = client.GetStream();
        return new StreamLink(stream, stream, client.Dispose, () => $"{host}:{port} closed the connection");
    }
}
