using System.CommandLine;
using System.Net;
using Touchline.Cli.Shell;
using Touchline.Feeds.Cme;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Market;
using Touchline.Platform.Network;
using Touchline.Simulation.Exchange;

namespace Touchline.Cli.Feed;

/// <summary>The flags of <c>feed</c> that say where packets go and what recovery is served, with those for timing and faults.</summary>
internal sealed class ExchangeOptions(Command command)
{
    private readonly Option<string> _to = command.Flag("--to", "ADDR:PORT", "Where line A goes: a receiver or a multicast group. Required.");
    private readonly Option<string> _toB = command.Flag("--to-b", "ADDR:PORT", "Send every packet here too, as line B.");

    private readonly Option<string> _interface =
        command.Flag("--interface", "NAME", "The interface, by name or address, that multicast leaves by. Default: lo.");

    private readonly Option<string> _timeToLive = command.Flag("--ttl", "N", "The time to live of multicast. Default: 1, which passes no router.");
    private readonly TimingOptions _timing = new(command);
    private readonly Option<string> _channel = command.Flag("--channel", "N", "The channel's number. Default: from the port, as 14382 is channel 382.");

    private readonly Option<string> _templates = command.Flag(
        "--schema", "8|9|13", "The schema version: 8 has seven decimals, 9 has nine, 13 adds 64-bit sizes. Default: 9.");

    private readonly Option<string> _snapshots = command.Flag("--snapshots-to", "ADDR:PORT", "Send a snapshot feed here.");
    private readonly Option<string> _definitions = command.Flag("--definitions-to", "ADDR:PORT", "Send a definitions feed here.");
    private readonly Option<string> _loop = command.Flag("--loop-interval", "TIME", "The real time between loops of those two feeds. Default: 1s.");
    private readonly Option<string> _replay = command.Flag("--serve-replay", "ADDR:PORT", "Serve TCP replay here.");
    private readonly Option<string> _logon = command.Flag("--replay-logon", "USER:PASSWORD", "The logon that TCP replay accepts. Default: CME:CME.");

    private readonly Option<string> _replaySchema =
        command.Flag("--replay-schema", "core|global", "The schema in which TCP replay logs on and out. Default: core.");

    private readonly Option<string> _linger = command.Flag("--linger", "TIME", "Go on serving recovery this long after the last packet. Default: 3s.");
    private readonly FaultOptions _faults = new(command);

    public ExchangeSettings Read(ParseResult call)
    {
        var lineA = call.Read<IPEndPoint?>(_to, Values.Destination, null) ?? throw new UsageException("--to is required, such as --to 127.0.0.1:14310.");
        IPEndPoint[] lines = call.Read<IPEndPoint?>(_toB, Values.Destination, null) is { } lineB ? [lineA, lineB] : [lineA];
        var usual = new ExchangeSettings(
            call.Read(_channel, text => (ushort)Values.Integer(text, 0, ushort.MaxValue - 1), CmePorts.ChannelOf(lineA.Port).Channel),
            [.. lines.Select((address, line) => new LineSettings(address, _faults.Faults(call, line, lines.Length)))]);
        var settings = _timing.Apply(call, usual) with
        {
            Interface = call.Read(_interface, HostInterface.Find, usual.Interface),
            TimeToLive = call.Read(_timeToLive, text => (int)Values.Integer(text, 0, byte.MaxValue), usual.TimeToLive),
            Templates = call.Read(_templates, Templates, usual.Templates),
            Seed = _faults.Seed(call),
            Snapshots = call.Read(_snapshots, Values.Destination, usual.Snapshots),
            Definitions = call.Read(_definitions, Values.Destination, usual.Definitions),
            LoopInterval = call.Read(_loop, text => Values.DurationWithin(text, "1ms", "1d"), usual.LoopInterval),
            Replay = call.Read(_replay, Values.EndPoint, usual.Replay),
            Logon = call.Read(_logon, ReplayLogon.Parse, usual.Logon),
            ReplaySchema = call.Read(_replaySchema, Values.Choice<ReplaySchema>, usual.ReplaySchema),
            Linger = call.Read(_linger, Values.Duration, usual.Linger),
        };

        // Each feed numbers its own packets, so two at one address would read as a storm of gaps.
        var shared = lines.Append(settings.Snapshots).Append(settings.Definitions).OfType<IPEndPoint>().CountBy(address => address);
        return shared.FirstOrDefault(each => each.Value > 1).Key is { } twice
            ? throw new UsageException($"{twice} is given for two feeds. Give each its own group or port.")
            : settings;
    }

    private static TemplateFamily Templates(string text) =>
        Array.Find([TemplateFamily.Exponent7, TemplateFamily.Exponent9, TemplateFamily.LongSizes], family => $"{family.Version}" == text)
        ?? throw new FormatException($"'{text}' is not 8, 9 or 13.");
}
