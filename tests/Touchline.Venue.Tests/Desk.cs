using System.Buffers;
using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;

namespace Touchline.Venue.Tests;

/// <summary>A trading system with a book in hand. Orders are numbered from 1, and what happens comes back as one line of text.</summary>
internal class Desk : IVenueSink
{
    public static readonly VenueOptions Small = new() { Orders = 1024, Books = 128, Accounts = 16, Trades = 64, ChecksAccounts = false };

    private readonly VenueOptions _options;
    private long _lastId;

    public Desk(Exchange exchange, VenueOptions? options = null)
    {
        _options = options ?? Small;
        System = NewSystem(exchange);
    }

    public TradingSystem System { get; private set; }

    public Book Book { get; set; } = null!;

    /// <summary>The events of the last command.</summary>
    public List<VenueEvent> Events { get; } = [];

    public static Price P(decimal price) => Price.FromDecimal(price);

    public static Desk Nadex(VenueOptions? options = null, BookTerms? terms = null)
    {
        var desk = new Desk(Exchange.Nadex, options);
        desk.Book = ((NadexSystem)desk.System).Open("X", terms ?? new BookTerms(P(0.25m)))!;
        return desk;
    }

    public void Accept(in VenueEvent venueEvent) => Events.Add(venueEvent);

    public OrderRequest Bid(
        int quantity, decimal? price, OrderType type = OrderType.Limit, TimeInForce tif = TimeInForce.Day, int account = 0) =>
        new() { Id = ++_lastId, Book = Book.Number, Quantity = quantity, Price = price is null ? Price.None : P(price.Value), Type = type, TimeInForce = tif, Account = account };

    public OrderRequest Offer(
        int quantity, decimal? price, OrderType type = OrderType.Limit, TimeInForce tif = TimeInForce.Day, int account = 0) =>
        Bid(quantity, price, type, tif, account) with { Side = Side.Sell };

    public string Buy(int quantity, decimal? price, OrderType type = OrderType.Limit, TimeInForce tif = TimeInForce.Day, int account = 0) =>
        Send(Bid(quantity, price, type, tif, account));

    public string Sell(
        int quantity, decimal? price, OrderType type = OrderType.Limit, TimeInForce tif = TimeInForce.Day, int account = 0) =>
        Send(Offer(quantity, price, type, tif, account));

    /// <summary>Two orders that trade with each other.</summary>
    public string Cross(int quantity, decimal price) => Send(Offer(quantity, price), Bid(quantity, price));

    public string Send(params OrderRequest[] orders) => Do(() => Array.ForEach(orders, order => System.Submit(order)));

    public string Quote(params OrderRequest[] sides) => Do(() => System.Quotes.Enter(sides));

    public string Cancel(long id, int account = 0) => Do(() => System.Cancel(id, account));

    public string Replace(long id, Func<OrderRequest, OrderRequest> change) => Do(() => System.Replace(change(System.Find(id)!.Value)));

    public string To(Phase phase) => Do(() => System.Phases.SetPhase(Book, phase));

    public string At(string time) => Do(() => System.Phases.Advance(Timestamp.Parse(time)));

    /// <summary>What a command causes, but for acceptances and opening prices.</summary>
    public string Do(Action command)
    {
        Events.Clear();
        command();
        return string.Join(
            "; ", Events.Where(each => each.Type is not (VenueEventType.Accepted or VenueEventType.Opening)).Select(Describe));
    }

    /// <summary>The bids, the offers and the stops, each in order of priority.</summary>
    public string Resting() => string.Join("; ", Book.Resting()
        .Select(order => $"#{order.Terms.Id} {Words<Side>.Of(order.Terms.Side)} {order.Terms.Quantity}@{order.Terms.Price}"));

    /// <summary>Goes on with a new system loaded from a snapshot of this one.</summary>
    public void Restart()
    {
        var snapshot = new ArrayBufferWriter<byte>();
        System.Save(snapshot);
        System = NewSystem(System.Exchange);
        System.Load(snapshot.WrittenSpan);
        Book = System.Books.Find(Book.Number)!;
    }

    private TradingSystem NewSystem(Exchange exchange) =>
        exchange == Exchange.Nfx ? new NfxSystem(this, _options) : new NadexSystem(this, _options);

    private string Describe(VenueEvent each) => each.Type switch
    {
        VenueEventType.Trade => $"#{each.FillOf(Side.Buy).Id}x#{each.FillOf(Side.Sell).Id} {each.Quantity}@{each.Price}",
        VenueEventType.Rejected or VenueEventType.CancelRejected or VenueEventType.QuotesPulled => $"{each.Type} {each.Cause}",
        VenueEventType.Cancelled => $"Cancelled #{each.Id} {each.Quantity} {each.Cause}",
        VenueEventType.Replaced or VenueEventType.Triggered => $"{each.Type} #{each.Id}",
        VenueEventType.Repriced => $"Repriced #{each.Id} {each.Quantity}@{each.Price}",
        VenueEventType.Phase => $"{each.Phase}",
        VenueEventType.Settlement => $"Settlement {each.Price}",
        VenueEventType.Leg or VenueEventType.Priced =>
            $"{System.Books.Find(each.Book)!.Name} {Words<Side>.Of(each.Side)} {each.Quantity}@{each.Price}",
        _ => $"{each.Type} {each.Quantity}@{each.Price}{(each.Cause == Cause.None ? "" : $" {each.Cause}")}",
    };
}
