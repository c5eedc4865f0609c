using System.CommandLine;
using System.Net;
using Touchline.Cli.Shell;
using Touchline.Feeds.Mdp;
using Touchline.Market;
using Touchline.Pipeline;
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
        "--receive", "socket|ring|xdp", "How lines A and B are read. A packet ring and AF_XDP are faster, and need multicast and privileges. Default: socket.");

    private readonly Option<string> _buffer = command.Flag("--receive-buffer", "SIZE", "The kernel's buffer for each socket. Default: 16MiB.");
    private readonly Option<string> _busyPoll = command.Flag("--busy-poll", "TIME", "Poll the network card for this long in each read, such as 50us.");

    public Subscription[] Read(ParseResult call)
    {
        var (sideA, sideB) = Sides(call);
        var listed = Listed(call, sideA, sideB).ToLookup(each => each.Line == FeedLine.Replay);
        List<Subscription> all = [.. listed[false], .. call.ReadAll(_listen, Listen)];
        if (all is [])
        {
            all.Add(Listen(DefaultAddress));
        }

        ushort[] channels = [.. all.Select(each => each.Channel).Distinct()];
        foreach (var (flag, line) in new[] { (_listenB, FeedLine.B), (_snapshots, FeedLine.Snapshot), (_definitions, FeedLine.Definitions) })
        {
            foreach (var each in call.ReadAll(flag, text => Within(channels, text) with { Options = line == FeedLine.B ? sideB : sideA }))
            {
                var isSecondSide = line == FeedLine.Snapshot && all.Exists(other => (other.Channel, other.Line) == (each.Channel, line));
                all.Add(each with { Line = isSecondSide ? FeedLine.SnapshotB : line });
            }
        }

        var servers = call.ReadAll(_replay, text => text == FromCmeConfig ? listed[true] : [Within(channels, text) with { Line = FeedLine.Replay }]);
        return [.. all, .. servers.SelectMany(each => each)];

        Subscription Listen(string text)
        {
            var (named, feed) = Split(text);
            return feed with { Channel = named ?? feed.Channel, Options = feed.Line == FeedLine.B ? sideB : sideA };
        }
    }

    private static (ushort? Channel, Subscription Feed) Split(string text) => text.Split('=', 2) is [var channel, var address]
        ? ((ushort)Values.Integer(channel, 0, ushort.MaxValue - 1), new(Values.EndPoint(address)))
        : (null, new(Values.EndPoint(text)));

    /// <summary>An address that serves one of the channels: the one named, or the only one, or the one of its port.</summary>
    private static Subscription Within(ushort[] channels, string text)
    {
        var (named, feed) = Split(text);
        var channel = named ?? (channels is [var only] ? only : feed.Channel);
        return channels.Contains(channel)
            ? feed with { Channel = channel }
            : throw new FormatException($"'{text}' must name one of the channels {string.Join(", ", channels)}, as in {channels[0]}={feed.Address}.");
    }

    private (ReceiveOptions A, ReceiveOptions B) Sides(ParseResult call)
    {
        var sideA = new ReceiveOptions
        {
            Interface = call.Read(_interface, HostInterface.Find, HostInterface.Loopback),
            Sources = [.. call.ReadAll(_sources, text => text == FromCmeConfig ? null : Values.Address(text)).OfType<IPAddress>()],
            BufferBytes = call.Read(_buffer, BufferSize, ReceiveOptions.DefaultBufferBytes),
            BusyPoll = call.Read(_busyPoll, text => Values.DurationWithin(text, "0", "1s"), TimeSpan.Zero),
            Path = call.Read(_receive, Values.Choice<ReceivePath>, ReceivePath.Socket),
        };
        return (sideA, sideA with { Interface = call.Read(_interfaceB, HostInterface.Find, sideA.Interface) });

        static int BufferSize(string text) =>
            Values.Size(text) is >= 4096 and < 1 << 30 and var bytes ? (int)bytes : throw new FormatException($"'{text}' is not from 4KiB to under 1GiB.");
    }

    private IReadOnlyList<Subscription> Listed(ParseResult call, ReceiveOptions sideA, ReceiveOptions sideB)
    {
        if (call.GetValue(_cmeConfig) is not { } path)
        {
            var needy = call.GetValue(_channels) is [_, ..] ? _channels
                : Array.Find([_sources, _replay], flag => call.GetValue(flag)?.Contains(FromCmeConfig) == true);
            return needy is null ? [] : throw new UsageException($"{needy.Name}: this needs --cme-config FILE.");
        }

        return call.ReadList(_channels, name => name) is [_, ..] channels
            ? Subscription.FromCmeConfig(path, channels, sideA, sideB, listedSources: call.GetValue(_sources)?.Contains(FromCmeConfig) == true)
            : throw new UsageException("--cme-config: say which channels to join, as in --channel 382.");
    }
}
