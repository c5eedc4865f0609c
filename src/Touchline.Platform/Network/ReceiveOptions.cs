using System.Net;

namespace Touchline.Platform.Network;

/// <summary>How datagrams get from the kernel to the process.</summary>
internal enum ReceivePath
{
    Socket,

    /// <summary>Through a <see cref="PacketRing"/>, for a multicast group.</summary>
    Ring,
}

/// <summary>How a socket listens.</summary>
internal sealed record ReceiveOptions
{
    public const int DefaultBufferBytes = 16 << 20;

    /// <summary>The interface that a group is joined on.</summary>
    public HostInterface Interface { get; init; } = HostInterface.Loopback;

    /// <summary>The only senders to hear a group from; any, when empty.</summary>
    public IReadOnlyList<IPAddress> Sources { get; init; } = [];

    public int BufferBytes { get; init; } = DefaultBufferBytes;

    /// <summary>How long a read polls the network card's queue itself (SO_BUSY_POLL).</summary>
    public TimeSpan BusyPoll { get; init; }

    public ReceivePath Path { get; init; }
}
