using System.Globalization;
using System.Net;
using Touchline.Platform.Network;

namespace Touchline.Simulation.Exchange;

/// <summary>The sockets on this host that hear an address, as the kernel's table of UDP sockets shows them.</summary>
internal sealed class LocalReceivers(IPEndPoint address)
{
    private const string Table = "/proc/net/udp";

    private readonly string _exact = Spell(address.Address, address.Port);
    private readonly string? _wildcard =
        IPAddress.IsLoopback(address.Address) || HostInterface.IsMulticast(address.Address) ? Spell(IPAddress.Any, address.Port) : null;

    private readonly HashSet<string> _ignored = [];
    private string _fullest = "";

    /// <summary>The bytes waiting in the fullest socket; null when no socket is seen.</summary>
    public long? LongestQueue()
    {
        long? longest = null;
        foreach (var row in File.Exists(Table) ? File.ReadLines(Table) : [])
        {
            if (row.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, var local, _, _, var queues, _, _, _, _, var inode, ..]
                && (local == _exact || local == _wildcard)
                && !_ignored.Contains(inode)
                && long.TryParse(queues.AsSpan(queues.IndexOf(':') + 1), NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var queued)
                && queued > (longest ?? -1))
            {
                (longest, _fullest) = (queued, inode);
            }
        }

        return longest;
    }

    /// <summary>From now on, overlooks the socket that was last the fullest.</summary>
    public void IgnoreFullest() => _ignored.Add(_fullest);

    private static string Spell(IPAddress host, int port) => $"{BitConverter.ToUInt32(host.GetAddressBytes()):X8}:{port:X4}";
}
