using Touchline.Market;

namespace Touchline.Venue.Tests;

internal sealed class NaiveOrder
{
    public OrderRequest Terms;
    public long Confirmation;

    /// <summary>Zero while it is not in a queue.</summary>
    public long Arrival;

    public int Shown;
    public bool StopRises;
}

internal sealed class NaiveBook(int number, BookTerms terms, Price priceLimit)
{
    public readonly int Number = number;
    public readonly BookTerms Terms = terms;
    public readonly Price PriceLimit = priceLimit;
    public Phase Phase = Phase.Open;
    public Price? Last, Reference;
    public bool HasOpened;
}

/// <summary>Both rulebooks over one plain list of orders, searched afresh at every step. This part takes the commands.</summary>
internal sealed partial class NaiveVenue(Exchange exchange, int capacity, AccountTerms[] accounts, NaiveBook[] books, DateOnly tradeDate)
{
    private readonly List<NaiveOrder> _orders = [];
    private long _seq, _confirmations, _arrivals, _trades;

    public List<VenueEvent> Events { get; } = [];

    public Timestamp Now { get; set; }

    public IReadOnlyList<NaiveOrder> Orders => _orders;

    public void Submit(OrderRequest order)
    {
        var cause = order.Book >= books.Length ? Cause.UnknownContract
            : _orders.Exists(other => other.Terms.Id == order.Id) ? Cause.DuplicateId
            : _orders.Count == capacity ? Cause.Capacity
            : Check(order, null);
        if (!IsRefused(order, cause))
        {
            Enter(Accept(order));
        }
    }

    public void Quote(OrderRequest quote)
    {
        if (quote.Book >= books.Length)
        {
            IsRefused(quote, Cause.UnknownContract);
            return;
        }

        var old = _orders.Find(order =>
            order.Terms.IsQuote && (order.Terms.Account, order.Terms.Book, order.Terms.Side) == (quote.Account, quote.Book, quote.Side));
        if (quote.Quantity == 0)
        {
            CancelUnlessHalted(old is null ? [] : [old], Cause.Requested);
            return;
        }

        var taken = quote with { IsQuote = true };
        while (taken.Quantity > 1 && ReachesLimit(taken, old) && !ReachesLimit(taken with { Quantity = 1 }, old))
        {
            taken.Quantity--;
        }

        var cause = _orders.Exists(other => other.Terms.Id == quote.Id && other != old) ? Cause.DuplicateId
            : _orders.Count == capacity && old is null ? Cause.Capacity
            : CrossesOwnQuote(quote) ? Cause.CrossedQuote
            : Check(taken, old);
        if (!IsRefused(quote, cause))
        {
            CancelAll(order => order == old, Cause.Requoted);
            Enter(Accept(taken));
        }
    }

    public void Cancel(long id, int account)
    {
        if (Own(id, account) is { } order)
        {
            CancelUnlessHalted([order], Cause.Requested);
        }
        else
        {
            IsRefused(new() { Id = id, Account = account, Book = -1 }, Cause.UnknownOrder, VenueEventType.CancelRejected);
        }
    }

    public void Kill(int account) => CancelUnlessHalted(_orders.FindAll(order => order.Terms.Account == account), Cause.MassCancel);

    public void Replace(OrderRequest request)
    {
        if (Own(request.Id, request.Account) is not { Terms: var old } order)
        {
            IsRefused(request, Cause.UnknownOrder);
            return;
        }

        var terms = request with { IsQuote = old.IsQuote };
        var cause = terms.Book != old.Book || terms.Side != old.Side || terms.Type != old.Type || (terms.IsImmediate && !old.IsImmediate)
            ? Cause.BadReplace
            : terms.IsQuote && CrossesOwnQuote(terms) ? Cause.CrossedQuote
            : Check(terms, order);
        if (IsRefused(request, cause))
        {
            return;
        }

        (order.Terms, order.Shown) = (terms, Math.Min(order.Shown, terms.Quantity));
        Report(VenueEventType.Replaced, order);
        if (old.IsStop
            ? terms.StopPrice != old.StopPrice
            : terms.Price != old.Price || terms.Quantity > old.Quantity || terms.Display != old.Display)
        {
            order.Arrival = 0;
            Enter(order);
        }
    }

    public void SetPhase(int number, Phase phase)
    {
        var book = books[number];
        if (phase == book.Phase || (exchange == Exchange.Nadex
            ? phase is Phase.PreOpen or Phase.PostClose
            : phase == Phase.Open && book.Phase != Phase.PreOpen))
        {
            return;
        }

        var prices = exchange == Exchange.Nfx && phase == Phase.Open ? Uncross(book) : [];
        book.Phase = phase;
        Report(VenueEventType.Phase, book, Price.None);
        PullQuotes(book);
        RunStops(book, prices);
        if (phase == Phase.PostClose)
        {
            CancelAll(
                order => order.Terms.Book == number && !(order.Terms.TimeInForce == TimeInForce.Gtc
                    || (order.Terms.TimeInForce == TimeInForce.Gtd && order.Terms.GoodTill > tradeDate)),
                Cause.SessionEnd);
            (book.HasOpened, book.Last) = (false, null);
        }
    }

    private static VenueEvent About(VenueEventType type, OrderRequest order) =>
        new() { Type = type, Id = order.Id, Book = order.Book, Account = order.Account, Side = order.Side, Price = order.Price, Quantity = order.Quantity };

    private NaiveOrder? Own(long id, int account) => _orders.Find(order => order.Terms.Id == id && order.Terms.Account == account);

    private NaiveOrder Accept(OrderRequest terms)
    {
        _orders.Add(new NaiveOrder { Terms = terms, Confirmation = ++_confirmations });
        Report(VenueEventType.Accepted, _orders[^1]);
        return _orders[^1];
    }

    private void CancelUnlessHalted(List<NaiveOrder> orders, Cause cause)
    {
        foreach (var order in orders)
        {
            var isHalted = exchange == Exchange.Nfx && books[order.Terms.Book].Phase == Phase.Halted;
            if (!IsRefused(order.Terms, isHalted ? Cause.Halted : Cause.None, VenueEventType.CancelRejected))
            {
                Cancel(order, cause);
            }
        }
    }

    private void CancelAll(Predicate<NaiveOrder> condition, Cause cause) =>
        _orders.FindAll(condition).ForEach(order => Cancel(order, cause));

    private void Cancel(NaiveOrder order, Cause cause)
    {
        Emit(About(VenueEventType.Cancelled, order.Terms) with { Number = order.Confirmation, Cause = cause });
        order.Terms.Quantity = 0;
        _orders.Remove(order);
    }

    private bool IsRefused(OrderRequest order, Cause cause, VenueEventType type = VenueEventType.Rejected)
    {
        if (cause != Cause.None)
        {
            Emit(About(type, order) with { Cause = cause });
        }

        return cause != Cause.None;
    }

    private void Report(VenueEventType type, NaiveOrder order, Cause cause = Cause.None) =>
        Emit(About(type, order.Terms) with { Number = order.Confirmation, Remaining = order.Terms.Quantity, Cause = cause });

    private void Report(VenueEventType type, NaiveBook book, Price price) =>
        Emit(new() { Type = type, Book = book.Number, Account = -1, Price = price, Phase = book.Phase });

    private void Emit(VenueEvent venueEvent) => Events.Add(venueEvent with { Seq = ++_seq, Time = Now });
}
