using System.CommandLine;
using Touchline.Cli.Events;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Operations.Relay;
using Touchline.Output;

namespace Touchline.Cli.Relay;

internal sealed class RelayCommand(Command command)
{
    private const string Help = """
        Follow a journal into NATS JetStream: a subject for each underlying, each event once and in order.

        Examples:
          touchline relay journal
          touchline relay journal --server nats://a:4222,nats://b:4222,nats://c:4222 --max-age 7d
        """;

    private readonly JournalArgument _journal = new(command);
    private readonly NatsOptions _nats = new(command, "--server");
    private readonly Option<string> _emit = command.Flag("--emit", "TYPE,...", "Relay only these types of event.");
    private readonly Option<string> _from = command.Flag("--from", "SEQ", "Leave out the events before this seq.");
    private readonly Option<bool> _once = command.Switch("--once", "Stop at the end of the journal.");

    private readonly Option<string> _timeout =
        command.Flag("--timeout", "DURATION", "Fail when NATS is out of reach for this long. Default: 30s with --once, otherwise never.");

    public static Command Create()
    {
        var command = new Command("relay", Help);
        command.SetAction(new RelayCommand(command).Execute);
        return command;
    }

    private static EventTypes Types(string list) => EventTypes.Of(list.Split(',', StringSplitOptions.TrimEntries).Select(word =>
        Values.Choice<EventType>(word) is not EventType.Indicative and var type
            ? type
            : throw new FormatException("indicative values are not stored.")));

    private void Execute(ParseResult call)
    {
        var settings = new RelaySettings
        {
            Events = _nats.Events(call),
            Types = call.Read(_emit, Types, EventTypes.Numbered),
            From = call.Read<long?>(_from, text => Math.Max(1, Values.Integer(text, 0, long.MaxValue / 4)), null),
            Once = call.GetValue(_once),
            Timeout = call.Read<TimeSpan?>(_timeout, text => Values.Duration(text), call.GetValue(_once) ? TimeSpan.FromSeconds(30) : null),
            Access = _nats.Access(call),
            Journal = _journal.Read(call, waits: !call.GetValue(_once)),
        };
        using var interruption = new Interruption();
        JournalRelay.RunAsync(settings, interruption.Token).GetAwaiter().GetResult();
    }
}
