using System.CommandLine;
using System.Net;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline.Mold;
using Touchline.Platform.Network;

namespace Touchline.Cli.Events;

internal sealed class EventsCommand
{
    private const string Description = """
        Print the events stored in a journal, or those that arrive as MoldUDP64.

        Examples:
          touchline events journal --emit touched,settled
          touchline events journal --from 120000 --follow
          touchline events --mold 239.192.0.1:31001 --mold-requests 127.0.0.1:31002 --from 1
        """;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(5);

    private readonly Command _command = new("events", Description);
    private readonly JournalArgument _journal;
    private readonly Option<string> _from, _mold, _interface;
    private readonly Option<string[]> _requests;
    private readonly Option<bool> _follow;
    private readonly EventOptions _output;

    private EventsCommand()
    {
        _journal = new JournalArgument(_command);
        _from = _command.Flag("--from", "SEQ", "Start at the event with this seq.");
        _follow = _command.Switch("--follow", "Go on printing events as they are written, across restarts, until interrupted.");
        _follow.Aliases.Add("-f");
        _output = new EventOptions(_command, takesParquet: true);
        _mold = _command.Flag("--mold", "ADDR:PORT", "In place of a journal, listen on the address or group of 'touchline run --mold'.");
        _requests = _command.Flags("--mold-requests", "ADDR:PORT,...", "Ask here for events that are lost or came earlier. Name each node of a cluster.");
        _interface = _command.Flag("--mold-interface", "NAME", "The interface to join the group on. Default: loopback.");
        _command.SetAction(Run);
    }

    public static Command Create() => new EventsCommand()._command;

    private static void PrintJournal(string folder, long? from, bool follow, EventWriter writer, CancellationToken stop)
    {
        using var follower = new EventFollower(folder, from ?? 1);
        var isFirst = true;
        do
        {
            while (!stop.IsCancellationRequested && follower.TryRead(out var stored))
            {
                if (isFirst && stored.Seq > (from ?? 1))
                {
                    Messages.Warning($"the journal starts at event {stored.Seq}: retention has removed those before it.");
                }

                isFirst = false;
                writer.Accept(stored);
            }

            writer.Flush();
        }
        while (follow && !stop.WaitHandle.WaitOne(Pause));

        if (!stop.IsCancellationRequested && follower.CheckEnd() is { } notice)
        {
            Messages.Warning(notice);
        }
    }

    private static void PrintSession(MoldSubscription subscription, EventWriter writer, CancellationToken stop)
    {
        using var subscriber = new MoldSubscriber(subscription);
        Messages.Note($"listening on {subscriber.Address}");
        while (!stop.IsCancellationRequested && !subscriber.HasEnded)
        {
            try
            {
                if (!subscriber.TryReceive(out var heard))
                {
                    writer.Flush();
                    if (!subscriber.TryReceive(out heard, TimeSpan.FromMilliseconds(100)))
                    {
                        continue;
                    }
                }

                writer.Accept(heard);
            }
            catch (EventsRetractedException retracted)
            {
                writer.Flush();
                Messages.Warning(retracted.Message);
            }
        }
    }

    private void Run(ParseResult call)
    {
        if (_output.Types(call).Contains(EventType.Indicative))
        {
            Messages.Warning("indicative values are neither stored nor sent. 'touchline replay DIR --emit indicative' recomputes them.");
        }

        var from = call.Read<long?>(_from, text => Math.Max(1, Values.Integer(text, 0, long.MaxValue / 4)), null);
        var subscription = ReadSubscription(call, from);
        var folder = subscription is null ? _journal.Read(call, waits: call.GetValue(_follow)) : "";
        using var parquet = _output.OpenParquet(call);
        var writer = _output.OpenWriter(call, parquet);
        using var interruption = subscription is not null || call.GetValue(_follow) ? new Interruption() : null;
        try
        {
            if (subscription is null)
            {
                PrintJournal(folder, from, call.GetValue(_follow), writer, interruption?.Token ?? default);
            }
            else
            {
                PrintSession(subscription, writer, interruption!.Token);
            }
        }
        finally
        {
            writer.Flush();
        }
    }

    private MoldSubscription? ReadSubscription(ParseResult call, long? from)
    {
        if (call.Read<IPEndPoint?>(_mold, Values.EndPoint, null) is not { } address)
        {
            return Array.Find<Option>([_requests, _interface], call.IsGiven) is { } stray
                ? throw new UsageException($"{stray.Name}: this needs --mold ADDR:PORT.")
                : null;
        }

        return _journal.IsGiven(call)
            ? throw new UsageException("--mold: give this or a journal, not both.")
            : new MoldSubscription(address)
            {
                From = from,
                OtherRequestServers = call.ReadList(_requests, Values.Destination),
                Interface = call.Read<string?>(_interface, name => HostInterface.Find(name).Name, null),
            };
    }
}
