using System.Net;

namespace Touchline.Platform.Network;

/// <summary>How datagrams get from the kernel to the process.</summary>
public enum ReceivePath
{
    /// <summary>An ordinary UDP socket. It needs no privilege.</summary>
    Socket,

    /// <summary>A ring shared with the kernel (<c>PACKET_RX_RING</c>). It needs a multicast group and CAP_NET_RAW.</summary>
    Ring,

    /// <summary>AF_XDP, which takes the group's packets from the whole host. It needs a multicast group, CAP_BPF, CAP_NET_ADMIN and CAP_NET_RAW.</summary>
    Xdp,
}

/// <summary>How a socket listens.</summary>
public sealed record ReceiveOptions
{
    internal const int DefaultBufferBytes = 16 << 20;

    /// <summary>The interface that a group is joined on; loopback by default.</summary>
    public HostInterface Interface { get; init; } = HostInterface.Loopback;

    /// <summary>The only senders to hear a group from; any, when empty.</summary>
    public IReadOnlyList<IPAddress> Sources { get; init; } = [];

    /// <summary>How much the kernel holds until it is read; 16 MiB by default.</summary>
    public int BufferBytes { get; init; } = DefaultBufferBytes;

    /// <summary>How long a read polls the network card's queue itself (SO_BUSY_POLL).</summary>
    public TimeSpan BusyPoll { get; init; }

    /// <summary>How datagrams get from the kernel to the process.</summary>
    public ReceivePath Path { get; init; }
}
