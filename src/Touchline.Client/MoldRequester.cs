using System.Net;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Client;

/// <summary>Asks a request server for what a sequencer lacks, several packets at a time.</summary>
internal sealed class MoldRequester(IPEndPoint server, MoldSequencer sequencer, TimeSpan retryAfter) : IDisposable
{
    private const int RequestsAtOnce = 32;

    private readonly byte[] _server = server.Serialize().Buffer.ToArray();
    private long _askedUpTo;
    private TimeSpan _askedAt;

    /// <summary>The socket that answers come to.</summary>
    public UdpReceiver Socket { get; } =
        UdpReceiver.Open(new(IPAddress.IsLoopback(server.Address) ? IPAddress.Loopback : IPAddress.Any, 0), new() { BufferBytes = 1 << 20 });

    /// <summary>Asks for the first holes, unless the last requests may still be answered.</summary>
    public void Ask(TimeSpan now)
    {
        if (sequencer.NextSeq < _askedUpTo && now - _askedAt < retryAfter)
        {
            return;
        }

        (_askedUpTo, _askedAt) = (sequencer.NextSeq, now);
        Span<byte> request = stackalloc byte[MoldHeader.Size];
        for (var i = 0; i < RequestsAtOnce && sequencer.FindHole(_askedUpTo, MoldPacket.MaxEvents) is (var first, > 0 and var count); i++)
        {
            // A request that cannot be sent is as good as lost, and is repeated likewise.
            new MoldHeader(sequencer.Session, first, (ushort)count).Write(request);
            _ = Libc.SendTo(Socket.Descriptor, request, MoldHeader.Size, 0, _server, _server.Length);
            _askedUpTo = first + count;
        }
    }

    public void Dispose() => Socket.Dispose();
}
