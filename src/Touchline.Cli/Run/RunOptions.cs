using System.CommandLine;
using Touchline.Cli.Events;
using Touchline.Cli.Inputs;
using Touchline.Cli.Setup;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline;

namespace Touchline.Cli.Run;

/// <summary>All the flags of a live processor.</summary>
internal sealed class RunOptions(Command command)
{
    private readonly ListenOptions _listen = new(command);
    private readonly Option<string> _logon = command.Flag("--replay-logon", "USER:PASSWORD", "The logon of TCP replay. Default: CME:CME.");
    private readonly TimeoutOptions _timeouts = new(command);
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

    private readonly Option<string> _latencyLog = command.Flag(
        "--latency-log", "FILE", "Write each second's latencies and outliers as an HdrHistogram log, for 'report'. An earlier log becomes FILE.1.");

    /// <summary>Reads the rules file again; null where the call names none.</summary>
    public Rules? RereadRules(ParseResult call) => _rules.HasFile(call) ? _rules.Read(call).Rules : null;

    public LiveOptions Read(ParseResult call)
    {
        var (listen, journal, setup) = (_listen.Read(call), _journal.Read(call), _rules.Read(call));
        var options = new LiveOptions
        {
            Listen = listen,
            Feed = _timeouts.Apply(call, _decode.Settings(call)),
            ReplayLogon = call.Read(_logon, ReplayLogon.Parse, ReplayLogon.Default),
            Rules = setup.Rules,
            Engine = setup.Options,
            Placement = _cores.Read(call),
            Journal = journal,
            Mold = _mold.Read(call, hasJournal: journal is not null),
            Print = _events.Printing(call),
            CountersPath = call.GetValue(_counters),
            LatencyLogPath = call.GetValue(_latencyLog),
            LocksMemory = call.GetValue(_lockMemory),
            WarmUp = call.Read(_warmUp, text => Values.DurationWithin(text, "0", "1m")),
            NotifiesSystemd = true,
            Notify = Messages.Note,
        };
        try
        {
            options.Validate();
            return options;
        }
        catch (ArgumentException wrong)
        {
            throw new UsageException($"--listen: {wrong.Message}");
        }
    }
}
