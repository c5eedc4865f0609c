using System.Net;
using Touchline.Feeds.Mdp;
using Touchline.Market;
using Touchline.Platform.Network;

namespace Touchline.Cli.Run;

/// <summary>An address to listen on, and what arrives there.</summary>
internal sealed record Subscription(ushort Channel, FeedLine Line, IPEndPoint Address, ReceiveOptions Options)
{
    /// <summary>Snapshots and definitions are in no hurry, so they stay on sockets.</summary>
    public Subscription Through(ReceivePath path) =>
        path == ReceivePath.Socket || Line is not (FeedLine.A or FeedLine.B) ? this
        : !HostInterface.IsMulticast(Address.Address) || Address.Port == 0
            ? throw new UsageException($"--receive ring: {Address} is not a multicast group with a port.")
        : Options.BusyPoll > TimeSpan.Zero ? throw new UsageException("--busy-poll works within a socket's read, which --receive ring does without.")
        : this with { Options = Options with { Path = path } };
}

/// <summary>Where market data comes from.</summary>
internal sealed record ListenPlan(Subscription[] Subscriptions, IReadOnlyDictionary<ushort, IReadOnlyList<IPEndPoint>> ReplayHosts)
{
    public ChannelSettings[] Channels =>
    [
        .. Subscriptions.GroupBy(each => each.Channel, each => each.Line).Select(lines =>
            new ChannelSettings(lines.Key, lines.Contains(FeedLine.A) && lines.Contains(FeedLine.B), ReplayHosts.ContainsKey(lines.Key))),
    ];

    /// <summary>Each feed numbers its own packets, so two taken for one would read as a storm of gaps and duplicates.</summary>
    public ListenPlan Checked()
    {
        if (Clash(Subscriptions.Where(each => each.Address.Port > 0), each => (each.Address, each.Options.Interface)) is [var twice, ..])
        {
            throw new UsageException($"{twice.Address} is given twice. Give each feed its own group or port.");
        }

        if (Clash(Subscriptions.Where(each => each.Line is FeedLine.A or FeedLine.B), each => (each.Channel, each.Line)) is [var one, var other, ..])
        {
            throw new UsageException(
                $"--listen: {one.Address} and {other.Address} would both be line {one.Line} of channel {one.Channel}. "
                + $"Name their channels, as in 382={one.Address}, or give one as --listen-b.");
        }

        return Channels.Length <= FeedHandler.MaxChannels ? this : throw new UsageException($"one process reads at most {FeedHandler.MaxChannels} channels.");
    }

    private static Subscription[] Clash<TKey>(IEnumerable<Subscription> all, Func<Subscription, TKey> key) =>
        all.GroupBy(key).FirstOrDefault(same => same.Count() > 1)?.ToArray() ?? [];
}
