using System.CommandLine;
using System.Net;
using Touchline.Cli.Shell;
using Touchline.Feeds.Cme;
using Touchline.Feeds.Mdp;
using Touchline.Market;
using Touchline.Platform.Network;

namespace Touchline.Cli.Run;

/// <summary>The flags that name the feed's addresses, one by one or through CME's <c>config.xml</c>.</summary>
internal sealed class ListenOptions(Command command)
{
    private const string Address = "[CHANNEL=]ADDR:PORT";
    private const string DefaultAddress = "127.0.0.1:14310";
    private const string FromCmeConfig = "cme-config";

    private readonly Option<string[]> _listen = command.Flags(
        "--listen", Address, $"An address or multicast group. Ports 14382 and 15382 are lines A and B of channel 382. Repeatable. Default: {DefaultAddress}.");

    private readonly Option<string[]> _listenB = command.Flags("--listen-b", Address, "Line B, where the ports do not pair the lines.");
    private readonly Option<string[]> _snapshots = command.Flags("--snapshots", Address, "A snapshot feed, to rebuild books from.");
    private readonly Option<string[]> _definitions = command.Flags("--definitions", Address, "A feed of instrument definitions.");

    private readonly Option<string[]> _replay = command.Flags(
        "--tcp-replay", Address, $"A server to ask for lost packets, or '{FromCmeConfig}' for those in that file. Repeatable.");

    private readonly Option<string> _cmeConfig = command.Flag("--cme-config", "FILE", "CME's config.xml, which lists each channel's groups.");

    private readonly Option<string[]> _channels =
        command.Flags("--channel", "N,...", "The channels of config.xml to join, by number or product, such as 382 or CL.");

    private readonly Option<string> _interface =
        command.Flag("--interface", "NAME", "The interface, by name or address, that groups are joined on. Default: lo.");

    private readonly Option<string> _interfaceB = command.Flag("--interface-b", "NAME", "The interface of the B side, where it has its own.");

    private readonly Option<string[]> _sources = command.Flags(
        "--source", "ADDR", $"Hear groups only from this sender, or with '{FromCmeConfig}' from those in that file. Repeatable.");

    private readonly Option<string> _receive = command.Flag(
        "--receive", "socket|ring", "How lines A and B are read. A ring shared with the kernel is faster, and needs multicast and CAP_NET_RAW. Default: socket.");

    private readonly Option<string> _buffer = command.Flag("--receive-buffer", "SIZE", "The kernel's buffer for each socket. Default: 16MiB.");
    private readonly Option<string> _busyPoll = command.Flag("--busy-poll", "TIME", "Poll the network card for this long in each read, such as 50us.");

    public ListenPlan Read(ParseResult call)
    {
        var (sideA, sideB) = Sides(call);
        var listed = ListedChannels(call);
        var ownSources = call.GetValue(_sources)?.Contains(FromCmeConfig) == true;
        List<Subscription> all =
        [
            .. listed.SelectMany(channel => channel.Groups.Select(group => new Subscription(
                channel.Id, group.Line, group.Address, WithSources(group.IsSideB ? sideB : sideA, ownSources ? group.Sources : [])))),
            .. call.ReadAll(_listen, Listen),
        ];
        if (all is [])
        {
            all.Add(Listen(DefaultAddress));
        }

        ushort[] channels = [.. all.Select(each => each.Channel).Distinct()];
        foreach (var (flag, line) in new[] { (_listenB, FeedLine.B), (_snapshots, FeedLine.Snapshot), (_definitions, FeedLine.Definitions) })
        {
            all.AddRange(call.ReadAll(flag, text => Within(channels, text))
                .Select(each => new Subscription(each.Channel, line, each.Address, line == FeedLine.B ? sideB : sideA)));
        }

        var path = call.Read(_receive, Values.Choice<ReceivePath>, ReceivePath.Socket);
        return new ListenPlan([.. all.Select(each => each.Through(path))], ReplayHosts(call, channels, listed)).Checked();

        Subscription Listen(string text)
        {
            var (named, address) = Split(text);
            var (channel, line) = CmePorts.ChannelOf(address.Port);
            return new Subscription(named ?? channel, line, address, line == FeedLine.B ? sideB : sideA);
        }
    }

    private static ReceiveOptions WithSources(ReceiveOptions options, IEnumerable<IPAddress> sources) =>
        options with { Sources = [.. options.Sources.Union(sources)] };

    private static (ushort? Channel, IPEndPoint Address) Split(string text) => text.Split('=', 2) is [var channel, var address]
        ? ((ushort)Values.Integer(channel, 0, ushort.MaxValue - 1), Values.EndPoint(address))
        : (null, Values.EndPoint(text));

    /// <summary>An address that serves one of the channels: the one named, or the only one, or the one of its port.</summary>
    private static (ushort Channel, IPEndPoint Address) Within(ushort[] channels, string text)
    {
        var (named, address) = Split(text);
        var channel = named ?? (channels is [var only] ? only : CmePorts.ChannelOf(address.Port).Channel);
        return channels.Contains(channel)
            ? (channel, address)
            : throw new FormatException($"'{text}' must name one of the channels {string.Join(", ", channels)}, as in {channels[0]}={address}.");
    }

    private (ReceiveOptions A, ReceiveOptions B) Sides(ParseResult call)
    {
        var sideA = new ReceiveOptions
        {
            Interface = call.Read(_interface, HostInterface.Find, HostInterface.Loopback),
            Sources = [.. call.ReadAll(_sources, text => text == FromCmeConfig ? null : Values.Address(text)).OfType<IPAddress>()],
            BufferBytes = call.Read(_buffer, BufferSize, ReceiveOptions.DefaultBufferBytes),
            BusyPoll = call.Read(_busyPoll, text => Values.DurationWithin(text, "0", "1s"), TimeSpan.Zero),
        };
        return (sideA, sideA with { Interface = call.Read(_interfaceB, HostInterface.Find, sideA.Interface) });

        static int BufferSize(string text) =>
            Values.Size(text) is >= 4096 and < 1 << 30 and var bytes ? (int)bytes : throw new FormatException($"'{text}' is not from 4KiB to under 1GiB.");
    }

    private CmeChannel[] ListedChannels(ParseResult call)
    {
        if (call.GetValue(_cmeConfig) is not { } path)
        {
            var needy = call.GetValue(_channels) is [_, ..] ? _channels
                : Array.Find([_sources, _replay], flag => call.GetValue(flag)?.Contains(FromCmeConfig) == true);
            return needy is null ? [] : throw new UsageException($"{needy.Name}: this needs --cme-config FILE.");
        }

        var config = CmeConfig.Load(path);
        var lists = call.ReadAll(_channels, list => Array.ConvertAll(list.Split(',', StringSplitOptions.TrimEntries), config.Channel));
        return lists is []
            ? throw new UsageException("--cme-config: say which channels to join, as in --channel 382.")
            : [.. lists.SelectMany(list => list).DistinctBy(channel => channel.Id)];
    }

    private Dictionary<ushort, IReadOnlyList<IPEndPoint>> ReplayHosts(ParseResult call, ushort[] channels, CmeChannel[] listed)
    {
        var ofListed = listed.SelectMany(channel => channel.ReplayHosts.Select(host => (Channel: channel.Id, Address: host)));
        return call.ReadAll(_replay, text => text == FromCmeConfig ? ofListed : [Within(channels, text)])
            .SelectMany(hosts => hosts)
            .GroupBy(host => host.Channel, host => host.Address)
            .ToDictionary(hosts => hosts.Key, IReadOnlyList<IPEndPoint> (hosts) => [.. hosts]);
    }
}
