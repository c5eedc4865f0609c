using System.CommandLine;
using System.Net;
using Touchline.Cli.Monitor;
using Touchline.Cli.Run;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Operations.Cluster;
using Touchline.Output;
using Touchline.Pipeline;
using Touchline.Platform.Linux;
using Touchline.Simulation;

namespace Touchline.Cli.Demo;

internal sealed class DemoCommand(Command command)
{
    private const ushort Channel = 1;

    private const string Help = """
        A simulated market, sent as MDP 3.0 through a loopback socket to the live processor, with a live view and a latency report.

        Example: touchline demo --monitor --duration 5m
        """;

    /// <summary>A Tuesday morning in New York, when every series is open.</summary>
    private static readonly Timestamp Opening = Timestamp.Parse("2026-01-13T14:50:00Z");

    private readonly Option<string> _duration = command.Flag("--duration", "TIME", "How long to run. Default: 15s, or 10m with --monitor.");
    private readonly Option<string> _speed = command.Flag("--speed", "N", "Simulated seconds in each real one, up to 600. Default: 60.");
    private readonly Option<string> _seed = command.Flag("--seed", "N", "Chooses the market. The same seed gives the same events. Default: 1.");
    private readonly Option<bool> _monitor = command.Switch("--monitor", "Serve the dashboard too, from a second process.");

    private readonly Option<string> _monitorAt =
        command.Flag("--monitor-listen", "ADDR:PORT", $"Where to serve it. Default: 127.0.0.1:{MonitorCommand.DefaultPort}.");

    private readonly Option<bool> _venue = command.Switch("--venue", "Let simulated members trade over FIX, and print a login for your own client.");
    private readonly Option<bool> _failover = command.Switch("--failover", "Run two nodes on a local nats-server, and kill the leader half way.");
    private readonly Option<bool> _brief = command.Switch("--brief", "Print a short account at the end, in place of the events.");
    private readonly CoreOptions _cores = new(command);
    private readonly EventOptions _events = new(command);
    private readonly Option<string> _latencyLog = command.Flag("--latency-log", "FILE", "Write each second's latencies as an HdrHistogram log, for 'report'.");

    public static Command Create()
    {
        var command = new Command("demo", Help);
        command.SetAction(new DemoCommand(command).Execute);
        return command;
    }

    private int Execute(ParseResult call)
    {
        if (call.GetValue(_failover))
        {
            return ShowFailover(call);
        }

        var monitorAt = call.Read(_monitorAt, Values.EndPoint, call.GetValue(_monitor) ? new IPEndPoint(IPAddress.Loopback, MonitorCommand.DefaultPort) : null);
        var (duration, speed) = (Duration(call, usualSeconds: monitorAt is null ? 15 : 600), Speed(call, usual: 60));
        var settings = new SimulationSettings(Opening) { Seed = Seed(call), TicksPerSecond = 80, Volatility = 15 };

        using var interruption = new Interruption();
        using var end = CancellationTokenSource.CreateLinkedTokenSource(interruption.Token);
        var account = call.GetValue(_brief) ? new DemoAccount() : null;
        Action? printAccount = account is null ? null : account.Print;
        var hasView = account is null && _events.AreDefault(call) && _events.Format(call) == OutputFormat.Table;
        using var guests = new DemoGuests(monitorAt, call.GetValue(_venue), hasView, end.Token);
        var options = Options(call, guests, hasView ? settings.Underlyings : null);
        Messages.Note($"This market is simulated: {settings.Underlyings.Count} underlyings from seed {settings.Seed}, at {speed} times real speed.");
        using (var market = new DemoMarket(settings, speed, duration, end))
        using (var processor = new LiveProcessor(account is null ? options : options with { Print = null }, account))
        using (end.Token.Register(processor.Stop))
        {
            processor.Start(whenWarm: () =>
            {
                guests.Start();
                market.Prepare(processor.EndPoints[0]);
            });
            market.Open();
            RunSummary.PrintAtEnd(processor, printAccount);
        }

        guests.Finish();
        return 0;
    }

    private int ShowFailover(ParseResult call)
    {
        if (Array.Find<Option>([_monitor, _monitorAt, _venue, _brief, _latencyLog], call.IsGiven) is { } other)
        {
            throw new UsageException($"{other.Name}: this does not go with --failover.");
        }

        var (duration, speed) = (Duration(call, usualSeconds: 8), Speed(call, usual: 4));
        var settings = new SimulationSettings(Opening) { Seed = Seed(call), TicksPerSecond = 20, Underlyings = ["EUR/USD"] };
        var types = _events.Types(call) == EventTypes.Numbered ? EventTypes.Of([EventType.Index, EventType.Touched, EventType.Feed]) : _events.Types(call);
        using var interruption = new Interruption();
        using var end = CancellationTokenSource.CreateLinkedTokenSource(interruption.Token);

        // The same seed gives both nodes the same packets.
        using DemoMarket first = new(settings, speed, TimeSpan.FromDays(2), end), second = new(settings, speed, TimeSpan.FromDays(2), end);
        FailoverDemo.Run(duration, OpenMarkets, new EventWriter(StandardStream.Output, _events.Format(call), types), end.Token);
        return 0;

        void OpenMarkets(IPEndPoint[] nodes)
        {
            first.Prepare(nodes[0]);
            second.Prepare(nodes[1]);
            first.Open();
            second.Open();
        }
    }

    private TimeSpan Duration(ParseResult call, int usualSeconds) =>
        call.Read(_duration, text => Values.DurationWithin(text, "100ms", "1d"), TimeSpan.FromSeconds(usualSeconds));

    private int Speed(ParseResult call, int usual) => call.Read(_speed, text => (int)Values.Integer(text, 1, 600), usual);

    private int Seed(ParseResult call) => call.Read(_seed, text => (int)Values.Integer(text, 0, int.MaxValue), 1);

    private LiveOptions Options(ParseResult call, DemoGuests guests, IReadOnlyList<string>? viewed) => new()
    {
        Listen = [new Subscription(new IPEndPoint(IPAddress.Loopback, 0)) { Channel = Channel }],
        Feed = new FeedSettings { Clock = FeedClock.Feed },
        Placement = _cores.Read(call),
        Print = _events.Printing(call) with { View = viewed is null ? null : stream => new DemoView(stream, viewed, guests.News) },
        Journal = guests.Folder is { } folder ? new JournalSettings(folder) { Sync = JournalSync.Never, KeepBytes = 1L << 30 } : null,
        LatencyLogPath = call.GetValue(_latencyLog),
        Notify = Messages.Note,
        WarnsOfSmallBuffer = false,
    };
}
