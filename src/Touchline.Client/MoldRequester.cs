using System.Net;
using Touchline.Platform.Linux;
using Touchline.Platform.Network;

namespace Touchline.Client;

/// <summary>Asks for what a sequencer lacks, several packets at a time. Of a cluster's servers, only the leader's answers.</summary>
internal sealed class MoldRequester(IPEndPoint[] servers, MoldSequencer sequencer, TimeSpan retryAfter) : IDisposable
{
    private const int RequestsAtOnce = 32;

    private readonly byte[][] _servers = Array.ConvertAll(servers, server => server.Serialize().Buffer.ToArray());
    private long _askedUpTo;
    private TimeSpan _askedAt;

    public string Name => string.Join<IPEndPoint>(" or ", servers);

    /// <summary>The socket that answers come to.</summary>
    public UdpReceiver Socket { get; } = UdpReceiver.Open(
        new(servers.All(server => IPAddress.IsLoopback(server.Address)) ? IPAddress.Loopback : IPAddress.Any, 0), new() { BufferBytes = 1 << 20 });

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
            foreach (var server in _servers)
            {
                _ = Libc.SendTo(Socket.Descriptor, request, MoldHeader.Size, 0, server, server.Length);
            }

            _askedUpTo = first + count;
        }
    }

    public void Dispose() => Socket.Dispose();
}
