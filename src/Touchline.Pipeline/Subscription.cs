using System.Net;
using Touchline.Feeds.Cme;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Platform.Network;

namespace Touchline.Pipeline;

/// <summary>One feed of an MDP 3.0 channel, and where to find it.</summary>
/// <param name="Address">A multicast group or an address of this host, where port 0 takes a free one. For <see cref="FeedLine.Replay"/>, a TCP server.</param>
public sealed record Subscription(IPEndPoint Address)
{
    /// <summary>The exchange's number for the channel. By default <i>n</i> for port 14000 + <i>n</i> or 15000 + <i>n</i>, and otherwise 0.</summary>
    public ushort Channel { get; init; } = CmePorts.ChannelOf(Address.Port).Channel;

    /// <summary>What arrives there. By default line B for a port from 15000 to 15999, and otherwise line A.</summary>
    public FeedLine Line { get; init; } = CmePorts.ChannelOf(Address.Port).Line;

    /// <summary>The interface, the senders, the buffer and the receive path.</summary>
    public ReceiveOptions Options { get; init; } = new();

    /// <summary>Every feed of some channels, as CME's <c>config.xml</c> lists them, with their servers of TCP replay.</summary>
    /// <param name="path">The file.</param>
    /// <param name="channels">Each a number such as <c>382</c>, or a product such as <c>CL</c>.</param>
    /// <param name="sideA">How to receive the groups of the exchange's first network.</param>
    /// <param name="sideB">The same for its second.</param>
    /// <param name="listedSources">Whether to hear each group only from the senders that the file lists, and those in the options.</param>
    /// <exception cref="Market.InputException">The file cannot be read, or lacks a channel.</exception>
    public static IReadOnlyList<Subscription> FromCmeConfig(
        string path, IEnumerable<string> channels, ReceiveOptions sideA, ReceiveOptions sideB, bool listedSources = false)
    {
        var (config, all) = (CmeConfig.Load(path), new List<Subscription>());
        foreach (var channel in channels.Select(config.Channel).DistinctBy(channel => channel.Id))
        {
            foreach (var group in channel.Groups)
            {
                var side = group.IsSideB ? sideB : sideA;
                var options = listedSources ? side with { Sources = [.. side.Sources.Union(group.Sources)] } : side;
                all.Add(new(group.Address) { Channel = channel.Id, Line = group.Line, Options = options });
            }

            all.AddRange(channel.ReplayHosts.Select(host => new Subscription(host) { Channel = channel.Id, Line = FeedLine.Replay }));
        }

        return all;
    }

    /// <summary>Snapshots and definitions are in no hurry, so they stay on sockets whatever path the options name.</summary>
    internal ReceiveOptions EffectiveOptions => IsIncremental ? Options : Options with { Path = ReceivePath.Socket };

    private bool IsIncremental => Line is FeedLine.A or FeedLine.B;

    internal static ChannelSettings[] ChannelsOf(IEnumerable<Subscription> all) =>
    [
        .. all.GroupBy(each => each.Channel, each => each.Line).Select(lines =>
            new ChannelSettings(lines.Key, lines.Contains(FeedLine.A) && lines.Contains(FeedLine.B), lines.Contains(FeedLine.Replay))),
    ];

    /// <summary>Each feed numbers its own packets, so two taken for one would read as a storm of gaps and duplicates.</summary>
    internal static string? FindMistake(IReadOnlyList<Subscription> all)
    {
        if (Clash(all.Where(each => each.Address.Port > 0 && each.Line != FeedLine.Replay), each => (each.Address, each.Options.Interface)) is [var twice, ..])
        {
            return $"{twice.Address} is given twice. Give each feed its own group or port.";
        }

        if (Clash(all.Where(each => each.IsIncremental), each => (each.Channel, each.Line)) is [var one, var other, ..])
        {
            return $"{one.Address} and {other.Address} would both be line {one.Line} of channel {one.Channel}. Name their channels, or give one as line B.";
        }

        return ChannelsOf(all).Length > FeedHandler.MaxChannels ? $"one process reads at most {FeedHandler.MaxChannels} channels."
            : all.Select(each => each.FindMistake()).FirstOrDefault(mistake => mistake is not null);
    }

    private static Subscription[] Clash<TKey>(IEnumerable<Subscription> all, Func<Subscription, TKey> key) =>
        all.GroupBy(key).FirstOrDefault(same => same.Count() > 1)?.ToArray() ?? [];

    private string? FindMistake() => Address.AddressFamily != System.Net.Sockets.AddressFamily.InterNetwork ? $"{Address} is not an IPv4 address."
        : EffectiveOptions.Path == ReceivePath.Socket ? null
        : !HostInterface.IsMulticast(Address.Address) || Address.Port == 0 ? $"{Address} is not a multicast group with a port, so it needs a socket."
        : Options.BusyPoll > TimeSpan.Zero ? $"busy polling works within a socket's read, and {Address} is not read from a socket."
        : null;
}
