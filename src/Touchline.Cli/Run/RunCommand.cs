using System.CommandLine;
using Touchline.Cli.Events;
using Touchline.Cli.Inputs;
using Touchline.Cli.Setup;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Telemetry;

namespace Touchline.Cli.Run;

internal sealed class RunCommand(Command command)
{
    private const string Help = """
        The live processor: MDP 3.0 from the network in, events out. It prints 'listening' when warm; SIGINT or SIGTERM drains it.

        Examples:
          touchline run --listen 127.0.0.1:14310 --clock feed
          touchline run --cme-config config.xml --channel 382 --interface eth1 --journal /var/lib/touchline
        """;

    private readonly Option<string> _config = command.Flag("--config", "FILE", "A TOML file whose keys are these flags without their dashes. A flag prevails.");
    private readonly ListenOptions _listen = new(command);
    private readonly Option<string> _logon = command.Flag("--replay-logon", "USER:PASSWORD", "The logon of TCP replay. Default: CME:CME.");
    private readonly PatienceOptions _patience = new(command);
    private readonly DecodeOptions _decode = new(command);
    private readonly RulesOptions _rules = new(command);
    private readonly CoreOptions _cores = new(command);
    private readonly Option<bool> _lockMemory = command.Switch("--lock-memory", "Keep every page that is touched in memory.");
    private readonly Option<string> _warmUp = command.Flag(
        "--warm-up", "TIME", "The longest to spend compiling the hot path before listening. Default: 5s; less when a journal resumes.");

    private readonly EventOptions _events = new(command);
    private readonly JournalOptions _journal = new(command);
    private readonly MoldOptions _mold = new(command);

    private readonly Option<string> _counters =
        command.Flag("--counters", "FILE", "Share counters with 'monitor' through this file. Default: in the journal's folder.");

    private readonly Option<string> _latencyLog = command.Flag("--latency-log", "FILE", "Write each second's latencies as an HdrHistogram log, for 'report'.");

    public static Command Create()
    {
        var command = new Command("run", Help);
        var run = new RunCommand(command);
        command.SetAction(call => ConfigFile.Apply(call, run._config, command, run.Execute));
        return command;
    }

    private int Execute(ParseResult call)
    {
        using var interruption = new Interruption();
        using var session = new LiveSession(Plan(call));
        session.Run(starting: null, interruption.Token);
        return 0;
    }

    private RunPlan Plan(ParseResult call)
    {
        var (listen, journal, types, format) = (_listen.Read(call), _journal.Read(call), _events.Types(call), _events.Format(call));
        var usual = new RunPlan(
            listen,
            _patience.Apply(call, _decode.Settings(call)) with { Channels = listen.Channels },
            _rules.Read(call, live: true, indicative: types.Contains(EventType.Indicative)),
            _cores.Read(call),
            stream => new EventWriter(stream, format, types));
        return usual with
        {
            ReplayLogon = call.Read(_logon, ReplayLogon.Parse, usual.ReplayLogon),
            Journal = journal,
            Mold = _mold.Read(call, hasJournal: journal is not null),
            CountersPath = call.GetValue(_counters) ?? (journal is null ? null : Path.Combine(journal.Folder, CountersFile.DefaultName)),
            LatencyLogPath = call.GetValue(_latencyLog),
            LocksMemory = call.GetValue(_lockMemory),
            WarmUp = call.Read(_warmUp, text => Values.DurationWithin(text, "0", "1m"), usual.WarmUp),
        };
    }
}
