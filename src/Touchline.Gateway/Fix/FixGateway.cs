using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Access;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;

namespace Touchline.Gateway.Fix;

/// <summary>
/// Turns members' messages into commands, and reports the resulting activity to the members concerned. It runs on the venue's thread.
/// </summary>
internal sealed class FixGateway : IDisposable
{
    private const int NotAuthorized = 6, MessagesPerDefinition = 100;

    private readonly Sequencer _sequencer;
    private readonly Action<string> _notify;
    private readonly FixEngine _engine;
    private readonly SessionStatusService _statuses;
    private readonly Dictionary<string, MemberSession> _sessions;
    private readonly List<MemberSession> _connected = [];
    private readonly List<Connection> _ended = [];

    public FixGateway(VenueSettings settings, Sequencer sequencer, Action<string> notify)
    {
        (_sequencer, _notify) = (sequencer, notify);
        var stores = settings.Members.ToDictionary(member => member.Name, member => new SessionStore(sequencer.SessionOf(member.Name)));
        _engine = new FixEngine(settings.CompId, stores);
        _sessions = settings.Members.ToDictionary(
            member => member.Name, member => new MemberSession(member, _engine.Sessions[member.Name], stores[member.Name]));
        (MarketData, _statuses) = (new MarketDataService(sequencer), new SessionStatusService(sequencer));
        var router = new ReportRouter(sequencer, _sessions, _connected);
        sequencer.Applied += (command, activity) =>
        {
            activity.ForEach(each => router.Route(command, each));
            MarketData.OnApplied(activity);
            _statuses.OnApplied(command, activity);
        };
    }

    public MarketDataService MarketData { get; }

    private VenueState State => _sequencer.State;

    public void Admit(Connection connection)
    {
        Watch();
        var session = _sessions[connection.Member];
        if (session.Connection is not null)
        {
            _notify($"refused a second connection of {session.Name}, who is already logged on.");
            connection.Disconnect();
            _ended.Add(connection);
            return;
        }

        _connected.Add(session);
        session.Attach(connection);
        if (session.IsLoggedOn)
        {
            _notify($"{session.Name} logged on.");
        }
    }

    /// <summary>Takes one message from each member who has one waiting, and says whether any had.</summary>
    public bool TakeRound()
    {
        var any = false;
        foreach (var session in _connected)
        {
            if (session.Connection is { IsClosing: false } connection && connection.Take() is { } message)
            {
                any = true;
                session.Take(message);
                while (_engine.Received.TryDequeue(out var request))
                {
                    Serve(session, request);
                }
            }
        }

        return any;
    }

    /// <summary>Sends heartbeats, and detaches the connections that have ended.</summary>
    public void Watch()
    {
        _connected.ForEach(session => session.Watch());
        foreach (var session in _connected.FindAll(session => session.Connection!.IsClosing))
        {
            _notify(session.TerminationReason is { } reason ? $"{session.Name} was disconnected: {reason}." : $"{session.Name} disconnected.");
            _connected.Remove(session);
            _ended.Add(session.Connection!);
            session.Detach();
            MarketData.EndAll(session);
            _statuses.EndAll(session);
            CancelOnDisconnect(session);
        }
    }

    /// <summary>Ends every connection. At a start, it cancels the orders of members whose connections ended with the last process.</summary>
    public void DisconnectAll()
    {
        _connected.ForEach(session => session.Terminate("the venue is stopping"));
        Watch();
        _sessions.Values.ToList().ForEach(CancelOnDisconnect);
    }

    /// <summary>Sends the held messages. Call it only once they are journalled.</summary>
    public void Release()
    {
        _connected.ForEach(session => session.Connection!.Release());
        _ended.ForEach(connection => connection.Release());
        _ended.Clear();
    }

    public void Dispose() => _engine.Dispose();

    private void CancelOnDisconnect(MemberSession session)
    {
        if (session.Settings.CancelsOnDisconnect && State.Blotter.CountOf(session.Name) > 0)
        {
            _sequencer.Apply(new Disconnect(session.Name));
        }
    }

    private void Serve(MemberSession session, Message request)
    {
        try
        {
            // Checking the legs of a combination is slow, so it counts as many messages, whatever comes of it.
            session.Spend(request.Header.GetString(Tags.MsgType) == "c" ? MessagesPerDefinition - 1 : 0, bulk: 0);
            var command = Requests.CommandOf(session.Name, request);
            session.Spend(command is MassQuote ? Requests.CountQuoteEntries(request) - 1 : 0, bulk: 0);

            // A member over its rate can still take its orders out.
            if (command is not (CancelOrder or MassCancel) && (session.IsOverRate || (command is null && session.IsOverBulk)))
            {
                throw new BadRequestException(
                    session.IsOverRate ? $"over the rate of {session.Settings.Rate} messages a second" : "too many queries");
            }

            if (command is not null)
            {
                Apply(session, command, request);
                return;
            }

            // An answer must not overtake the market data of the orders before it.
            MarketData.SendUpdates();
            var (answers, work) = request.Header.GetString(Tags.MsgType) switch
            {
                "V" => MarketData.Answer(session, request),
                "g" => (_statuses.Answer(session, request), 0),
                _ => Queries.Answer(State, session, request),
            };
            session.Spend(0, work);
            answers.ForEach(session.Answer);
        }
        catch (BadRequestException bad)
        {
            var id = request.Text(Tags.ClOrdID) ?? request.Text(Tags.QuoteID) ?? request.Text(Tags.TradeReportID);
            session.Report(FixMessages.Of("j")
                .With(Tags.RefSeqNum, request.Header.Text(Tags.MsgSeqNum))
                .With(Tags.RefMsgType, request.Header.Text(Tags.MsgType))
                .With(Tags.BusinessRejectRefID, id?.Length <= RequestFields.LongestName ? id : null)
                .With(Tags.BusinessRejectReason, bad.Reason)
                .With(Tags.Text, bad.Message));
        }
    }

    /// <summary>A request that is marked PossResend and has been seen is not applied again (test case 19a).</summary>
    private void Apply(MemberSession session, MemberCommand command, Message request)
    {
        if (session.Settings.Copies is not [])
        {
            throw new BadRequestException("a drop copy session cannot trade", NotAuthorized);
        }

        if (request.Header.Text(Tags.PossResend) != "Y" || command.RequestId() is not { } id || !State.Blotter.HasSeen(session.Name, id))
        {
            _sequencer.Apply(command);
            return;
        }

        _notify($"warning: {session.Name} sent a request again with PossResend (97). It was not applied twice.");
        if (command is NewOrder || (command is CancelOrder or ReplaceOrder && State.Blotter.FindByAnyName(session.Name, id) is not null))
        {
            session.Report(Queries.Status(State, session.Name, request));
        }
    }
}
