using System.ComponentModel;
using System.Net;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Recovery;

internal enum ReplayCount
{
    [Description("Connections made to TCP replay servers")]
    ReplayConnections,

    [Description("Connections to TCP replay servers that did not bring every packet asked for")]
    ReplayFailures,
}

/// <summary>Gets a range of packets within the exchange's limit on one request, from whichever of the channel's hosts has them.</summary>
internal sealed class ReplayFetcher(ReplaySettings settings, Action<string> warn, CancellationToken stop)
{
    private readonly ReplayConnection _connection = new(settings, stop);
    private readonly Dictionary<ushort, Queue<(IPEndPoint Name, SocketAddress Address)>> _hosts =
        settings.Hosts.ToDictionary(each => each.Key, each => new Queue<(IPEndPoint, SocketAddress)>(each.Value.Select(host => (host, host.Serialize()))));

    private long _nextWarning;

    public Counters<ReplayCount> Counters { get; } = new();

    /// <summary>Makes one fetch from a server of its own. Call it on the thread that will fetch.</summary>
    public void Practise() => PracticeServer.Serve(host =>
    {
        _connection.Fetch(host, channel: 0, first: 1, PracticeServer.Packets, deliver: _ => { });
        Fetch(channel: 0, first: 1, last: 0, deliver: _ => { });
    });

    public void Fetch(ushort channel, uint first, uint last, Action<ReadOnlySpan<byte>> deliver)
    {
        var hosts = _hosts.GetValueOrDefault(channel);
        long next = first;
        for (var failures = 0; next <= last && failures < hosts?.Count && !stop.IsCancellationRequested;)
        {
            var end = Math.Min(last, next + FixRequests.MaxPackets - 1);
            Counters[ReplayCount.ReplayConnections]++;
            next += _connection.Fetch(hosts.Peek().Address, channel, (uint)next, (uint)end, deliver);
            if (next <= end)
            {
                failures++;
                Counters[ReplayCount.ReplayFailures]++;
                Warn(hosts.Peek().Name, channel);
                hosts.Enqueue(hosts.Dequeue());
            }
        }
    }

    /// <summary>At most once a minute, because a warning allocates and a dead server fails at every gap.</summary>
    private void Warn(IPEndPoint host, ushort channel)
    {
        if (Uptime.Nanos >= _nextWarning && !stop.IsCancellationRequested)
        {
            _nextWarning = Uptime.After(TimeSpan.FromMinutes(1));
            warn($"TCP replay of channel {channel} from {host} failed: {_connection.Failure}.");
        }
    }
}
