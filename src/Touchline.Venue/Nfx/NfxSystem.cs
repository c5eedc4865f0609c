using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Protections;
using Touchline.Venue.Nfx.Sessions;
using Touchline.Venue.Nfx.Trades;
using Touchline.Venue.Orders;

namespace Touchline.Venue.Nfx;

/// <summary>
/// The NFX trading system (Rulebook Chapter IV). This part takes an order from its checks to the end of the stops it triggers.
/// </summary>
internal sealed partial class NfxSystem : TradingSystem, ITradeObserver
{
    private readonly StopOrders _stops;
    private readonly Clearing _clearing;
    private readonly QuoteProtections _protections = new();

    public NfxSystem(IVenueSink sink, VenueOptions options)
        : base(sink, options)
    {
        Instruments = new InstrumentTable(options.Books);
        Timetable = new Timetable(options.Holidays);
        Session = Timetable.SessionAt(Last.Now);
        _stops = new StopOrders(Orders, Events);
        _clearing = new Clearing(Instruments, Events, options.Trades);
        OffBook = new OffBookTrades(this, Events, _clearing, ChecksAccounts);
        Reviews = new TradeReviews(this, Events, _clearing);
        Executions.Observer = this;
    }

    public override Exchange Exchange => Exchange.Nfx;

    public InstrumentTable Instruments { get; }

    public Timetable Timetable { get; }

    public OffBookTrades OffBook { get; }

    public TradeReviews Reviews { get; }

    /// <summary>Publishes a request for quote, without its sender (Section 5(a)). It is no order.</summary>
    public Cause RequestQuote(Book book, Side side, int quantity)
    {
        var request = new OrderRequest { Book = book.Number, Account = VenueEvent.Nobody, Side = side, Quantity = quantity };
        var cause = book.Phase switch
        {
            Phase.Halted => Cause.Halted,
            Phase.PostClose => Cause.Closed,
            Phase.Expired => Cause.Expired,
            _ => quantity is < 1 or > OrderRequest.MaxQuantity ? Cause.BadQuantity : Cause.None,
        };
        return Events.Refuse(request, cause, cause == Cause.None ? VenueEventType.Rfq : VenueEventType.Rejected);
    }

    void ITradeObserver.OnTrade(Book book, in OrderRequest order, in OrderRequest contra, Price price, int quantity)
    {
        var instrument = Instruments[book];
        var (buyer, seller) = order.Side == Side.Buy ? (Party.Of(order), Party.Of(contra)) : (Party.Of(contra), Party.Of(order));
        _clearing.Record(new TradeRecord(Last.Trades, Last.Now, price, buyer, seller, book.Number, quantity, Session.TradeDate));
        if (!instrument.Prices.HasOpened)
        {
            instrument.Prices.HasOpened = true;
            Events.Emit(VenueEventType.Opening, book, price);
        }

        instrument.Prices.Reference = price;
        _stops.OnTrade(price);
        CountQuoteFill(instrument, order, quantity);
        CountQuoteFill(instrument, contra, quantity);
    }

    protected override Cause CheckKind(Book book, in OrderRequest order, in OrderRequest replaced)
    {
        var instrument = Instruments[book];
        var cause = Instruments.CheckLegs(instrument);
        cause = cause != Cause.None ? cause : OrderRules.Check(instrument, order, isNew: replaced.Quantity == 0, Session.TradeDate);
        return cause != Cause.None ? cause
            : ChecksAccounts && !OrderRules.IsTagged(order) ? Cause.MissingTags
            : !instrument.Terms.IsTas ? (_clearing.Legs.CanPrice(instrument) ? Cause.None : Cause.NoLegPrice)
            : book.Phase != Phase.Open ? Cause.TasHours
            : _clearing.Tas.Check(instrument, order.Price, Session, Last.Now);
    }

    /// <summary>Section 13(c): a halt refuses cancels too.</summary>
    protected override Cause CheckCancel(Book book) => book.Phase == Phase.Halted ? Cause.Halted : Cause.None;

    protected override void Enter(Book book, int slot)
    {
        if (Orders[slot].Terms.IsStop)
        {
            _stops.Park(Instruments[book], slot);
        }
        else if (book.Phase != Phase.Open)
        {
            Executions.Rest(book, slot);
        }
        else
        {
            Execute(Instruments[book], slot);
            RunStops(Instruments[book]);
        }
    }

    private void Execute(Instrument instrument, int slot)
    {
        var (book, tradesBefore) = (instrument.Book, Last.Trades);
        ref readonly var order = ref Orders[slot].Terms;
        if (order.Type == OrderType.MarketToLimit && !TakePrice(book, slot, book.Limits(order.Side.Opposite()).Best.Price))
        {
            return;
        }

        if (Matcher.Match(book, slot))
        {
            Executions.Rest(book, slot);
            if (Last.Trades == tradesBefore)
            {
                PriceLimits.OnRested(instrument, order);
            }
        }

        Protect(instrument);
    }

    /// <summary>Makes a limit order of a market-to-limit order that is in no ladder, or cancels it for want of a price.</summary>
    private bool TakePrice(Book book, int slot, Price price)
    {
        if (price.IsNone)
        {
            Executions.Cancel(book, slot, Cause.NoMarket);
            return false;
        }

        (Orders[slot].Terms.Type, Orders[slot].Terms.Price) = (OrderType.Limit, price);
        Events.Emit(VenueEventType.Repriced, Orders[slot], Cause.MarketToLimit);
        return true;
    }

    private void RunStops(Instrument instrument)
    {
        while (_stops.TriggerNext(instrument.Book) is not 0 and var slot)
        {
            // A stop-limit order meets the price limit when it becomes a limit order.
            if (PriceLimits.IsBeyond(Orders[slot].Terms, PriceLimits.Band(instrument)))
            {
                Executions.Cancel(instrument.Book, slot, Cause.PriceLimit);
            }
            else
            {
                Execute(instrument, slot);
            }
        }
    }
}
