using QuickFix;
using QuickFix.Fields;
using Touchline.Engine;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;

namespace Touchline.Gateway.Fix;

/// <summary>Answers MarketDataRequests, and sends subscribers each book's net change once a turn. Subscriptions end with their connection.</summary>
internal sealed class MarketDataService(Sequencer sequencer)
{
    public const int MostSubscriptions = 5_000;

    private readonly Dictionary<string, List<BookSubscription>> _bySymbol = [];
    private readonly Dictionary<MemberSession, Dictionary<string, List<BookSubscription>>> _bySession = [];
    private readonly Dictionary<string, EngineEvent> _indices = [];
    private readonly OrderedDictionary<string, (List<Trade> Trades, List<EngineEvent> Values)> _changed = [];

    private VenueState State => sequencer.State;

    /// <summary>The answers, and how many price levels and symbols they took.</summary>
    /// <exception cref="BadRequestException">A field cannot be used.</exception>
    public (List<Message> Answers, int Work) Answer(MemberSession session, Message request)
    {
        var (id, kind) = (request.RequiredName(Tags.MDReqID), request.Text(Tags.SubscriptionRequestType));
        var own = _bySession.GetValueOrDefault(session) ?? (_bySession[session] = []);
        if (kind == "2")
        {
            own.Remove(id, out var ended);
            ended?.ForEach(Remove);
            return (ended is null ? [Reject(id, (null, "the member has no subscription with this MDReqID"))] : [], 0);
        }

        var symbols = request.Groups(Tags.NoRelatedSym).Select(entry => entry.RequiredName(Tags.Symbol)).Distinct().ToList();
        var types = string.Concat(request.Groups(Tags.NoMDEntryTypes).Select(entry => entry.Text(Tags.MDEntryType)).Distinct());
        var terms = new MarketDataTerms(id, types, request.GetInt(Tags.MarketDepth), IsIncremental: request.Text(Tags.MDUpdateType) != "0");
        (string?, string)? refusal = own.ContainsKey(id) ? ("1", "the member already has a subscription with this MDReqID")
            : terms.Depth < 0 ? ("5", "MarketDepth (264) must be 0 for the whole book, or a number of levels")
            : request.Text(Tags.AggregatedBook) == "N" ? ("7", "books are shown by price level, not by order")
            : types is "" || types.Any(type => type is < BookSubscription.Bid or > BookSubscription.Index)
                ? ("8", "MDEntryType (269) must be 0 (bid), 1 (offer), 2 (trade) or 3 (index)")
            : symbols is [] ? ("0", "a Symbol (55) is needed")
            : symbols.Find(symbol => !IsKnown(symbol, types)) is { } unknown ? ("0", $"{unknown} is no listed contract, and no index that was asked for")
            : symbols.Count + own.Values.Sum(each => each.Count) > MostSubscriptions ? ("2", $"a connection may follow up to {MostSubscriptions} symbols")
            : null;
        if (refusal is { } refused)
        {
            return ([Reject(id, refused)], symbols.Count);
        }

        var subscriptions = symbols.ConvertAll(symbol => new BookSubscription(session, terms, symbol));
        var snapshots = subscriptions.ConvertAll(each => each.Snapshot(State.Books.Find(each.Symbol)?.Book, IndexOf(each.Symbol)));
        if (kind == "1")
        {
            own[id] = subscriptions;
            subscriptions.ForEach(each => (_bySymbol.GetValueOrDefault(each.Symbol) ?? (_bySymbol[each.Symbol] = [])).Add(each));
        }

        return (snapshots, subscriptions.Sum(each => 1 + each.Levels));
    }

    public void OnApplied(List<Activity> activity)
    {
        foreach (var listed in State.ChangedBooks)
        {
            NewsOf(listed.Name)?.Trades.AddRange(activity.OfType<Trade>().Where(trade => trade.Contract == listed.Name && trade.Kind == TradeKind.Book));
        }
    }

    public void OnIndex(EngineEvent index)
    {
        var underlying = index.Underlying.ToString();
        _indices[underlying] = index;
        foreach (var symbol in _bySymbol.Count == 0 ? [] : State.Books.On(underlying).Select(listed => listed.Name).Prepend(underlying))
        {
            NewsOf(symbol)?.Values.Add(index);
        }
    }

    public void SendUpdates()
    {
        foreach (var (symbol, (trades, values)) in _changed)
        {
            var book = State.Books.Find(symbol)?.Book;
            foreach (var subscription in _bySymbol.GetValueOrDefault(symbol) ?? [])
            {
                if (subscription.Update(book, trades, values) is { } update)
                {
                    subscription.Session.Answer(update);
                }
            }

            if (book is null && !IsIndex(symbol) && _bySymbol.Remove(symbol, out var ended))
            {
                ended.ForEach(Forget);
            }
        }

        _changed.Clear();
    }

    public void EndAll(MemberSession session)
    {
        _bySession.Remove(session, out var own);
        own?.Values.SelectMany(each => each).ToList().ForEach(Remove);
    }

    private static Message Reject(string id, (string? Reason, string Text) refusal) =>
        FixMessages.Of("Y").With(Tags.MDReqID, id).With(Tags.MDReqRejReason, refusal.Reason).With(Tags.Text, refusal.Text);

    private bool IsKnown(string symbol, string types) => State.Books.Find(symbol) is not null || (types.Contains(BookSubscription.Index) && IsIndex(symbol));

    private bool IsIndex(string symbol) => _indices.ContainsKey(symbol) || State.Contracts.IndexStates.ContainsKey(symbol);

    private EngineEvent? IndexOf(string symbol) =>
        _indices.TryGetValue(State.Books.Find(symbol)?.Product.Underlying ?? symbol, out var index) ? index : null;

    /// <summary>Null for a symbol that nobody follows.</summary>
    private (List<Trade> Trades, List<EngineEvent> Values)? NewsOf(string symbol) =>
        !_bySymbol.ContainsKey(symbol) ? null : _changed.TryGetValue(symbol, out var news) ? news : _changed[symbol] = ([], []);

    private void Remove(BookSubscription subscription)
    {
        if (_bySymbol[subscription.Symbol] is var all && all.Remove(subscription) && all.Count == 0)
        {
            _bySymbol.Remove(subscription.Symbol);
        }
    }

    /// <summary>A contract that has paid out no longer counts against the member's limit.</summary>
    private void Forget(BookSubscription subscription)
    {
        if (_bySession[subscription.Session] is var own && own[subscription.Id].Remove(subscription) && own[subscription.Id].Count == 0)
        {
            own.Remove(subscription.Id);
        }
    }
}
