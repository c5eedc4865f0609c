using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Venue;

namespace Touchline.Gateway.Fix;

/// <summary>Answers TradingSessionStatusRequests, and tells subscribers of each change. There is one trading session for each exchange.</summary>
internal sealed class SessionStatusService(Sequencer sequencer)
{
    private const int Halted = 1, Open = 2, Closed = 3, PreOpen = 4, Rejected = 6, UnknownSession = 1;

    private static readonly (string Code, Exchange Value)[] Sessions = [("NADEX", Exchange.Nadex), ("NFX", Exchange.Nfx)];

    private readonly Dictionary<(MemberSession Member, Exchange Exchange), (string Id, int Status)> _subscriptions = [];

    public List<Message> Answer(MemberSession member, Message request)
    {
        var (id, name, kind) = (request.RequiredName(Tags.TradSesReqID), request.Name(Tags.TradingSessionID), request.Text(Tags.SubscriptionRequestType));
        var exchanges = Sessions.Where(session => (name ?? session.Code) == session.Code).Select(session => session.Value).ToList();
        if (exchanges is [])
        {
            return [Of(id, name, Rejected).With(Tags.TradSesStatusRejReason, UnknownSession).With(Tags.Text, "the trading sessions are NADEX and NFX")];
        }

        foreach (var exchange in kind == "0" ? [] : exchanges)
        {
            _subscriptions.Remove((member, exchange));
            _ = kind == "1" && _subscriptions.TryAdd((member, exchange), (id, StatusOf(exchange)));
        }

        return kind == "2" ? [] : exchanges.ConvertAll(exchange => Of(id, Sessions.CodeOf(exchange), StatusOf(exchange)));
    }

    public void OnApplied(Command command, List<Activity> activity)
    {
        if (_subscriptions.Count == 0 || (command is not SetIndexState && !activity.Exists(each => each is BookStatus)))
        {
            return;
        }

        int[] statuses = [StatusOf(Exchange.Nadex), StatusOf(Exchange.Nfx)];
        foreach (var (key, (id, _)) in _subscriptions.Where(each => each.Value.Status != statuses[(int)each.Key.Exchange]).ToList())
        {
            _subscriptions[key] = (id, statuses[(int)key.Exchange]);
            key.Member.Answer(Of(id, Sessions.CodeOf(key.Exchange), statuses[(int)key.Exchange]).With(Tags.UnsolicitedIndicator, true));
        }
    }

    public void EndAll(MemberSession member) => Array.ForEach(Sessions, session => _subscriptions.Remove((member, session.Value)));

    private static Message Of(string id, string? session, int status) =>
        FixMessages.Of("h").With(Tags.TradSesReqID, id).With(Tags.TradingSessionID, session).With(Tags.TradSesStatus, status);

    /// <summary>Nadex is open while any index is live. NFX follows its timetable, while the venue has a book of it that has not expired.</summary>
    private int StatusOf(Exchange exchange)
    {
        var state = sequencer.State;
        return exchange == Exchange.Nadex
            ? state.Contracts.IndexStates.Count == 0 ? Closed : state.Contracts.IndexStates.Values.Any(index => index.State == IndexState.Live) ? Open : Halted
            : !state.Books.All.Any(listed => listed.Product.Exchange == Exchange.Nfx && listed.Book.Phase != Phase.Expired) ? Closed
            : state.Books.Nfx.Session.Phase switch { Phase.Open => Open, Phase.PreOpen => PreOpen, _ => Closed };
    }
}
