using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Trades;

namespace Touchline.Venue.Nfx;

/// <summary>The NFX trading system (Rulebook Chapter IV). It takes an order from its checks to the end of the stops that it triggers.</summary>
internal sealed class NfxSystem : TradingSystem, ITradeObserver
{
    private readonly StopOrders _stops;

    public NfxSystem(IVenueSink sink, VenueOptions options)
        : base(sink, options)
    {
        Instruments = new InstrumentTable(options.Books);
        Timetable = new Timetable(options.Holidays);
        Timetable.Current = Timetable.SessionAt(Last.Now);
        Phases = Day = new TradingDay(this, Instruments, Timetable);
        Listings = new NfxBooks(this, Instruments);
        Risk = new RiskControls(this, Instruments);
        Clearing = new Clearing(Instruments, Events, options.Trades);
        OffBook = new OffBookTrades(this, Instruments, Timetable, Clearing);
        Reviews = new TradeReviews(this, Instruments, Timetable, Clearing);
        _stops = new StopOrders(Orders, Events);
        Executions.Observer = this;
    }

    public override Exchange Exchange => Exchange.Nfx;

    public InstrumentTable Instruments { get; }

    public Timetable Timetable { get; }

    public Session Session => Timetable.Current;

    public TradingDay Day { get; }

    public NfxBooks Listings { get; }

    public RiskControls Risk { get; }

    public Clearing Clearing { get; }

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

    public override Cause SetAccount(int account, in AccountTerms terms)
    {
        for (var other = 0; terms.Group > 0 && other < Accounts.All.Length; other++)
        {
            if (other != account && Accounts[other].Terms.Group == terms.Group && Accounts[other].Terms.IsCustomer != terms.IsCustomer)
            {
                return Cause.MixedGroup;
            }
        }

        return base.SetAccount(account, terms);
    }

    public override void Enter(Book book, int slot)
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

    /// <summary>Makes a limit order of a market-to-limit order that is in no ladder, or cancels it if there is no price to take.</summary>
    public bool TakePrice(Book book, int slot, Price price)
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

    public void RunStops(Instrument instrument)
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

    /// <summary>Section 7(b): a quote is taken as far as the limits allow. With no room at all, it is left whole to be refused.</summary>
    public override int QuotableQuantity(Book book, in OrderRequest quote, in OrderRequest replaced) =>
        Accounts.Contains(quote.Account) && PreTradeRisk.Room(Accounts[quote.Account], book, replaced) is > 0 and var room
            ? (int)Math.Min(quote.Quantity, room)
            : quote.Quantity;

    public override Cause CheckMassQuote(ReadOnlySpan<OrderRequest> sides) => Risk.CheckMassQuote(sides);

    public override void SaveRules(SnapshotWriter state)
    {
        state.Write(Session);
        foreach (var instrument in Books.All.ToArray().OfType<Book>().Select(book => Instruments[book]))
        {
            state.Write(instrument.Terms);
            state.WriteAll(instrument.Legs);
            state.Write(instrument.Prices);
        }

        Risk.Quotes.Save(state);
        Clearing.Log.Save(state);
        Clearing.Tas.Save(state);
    }

    public override void LoadRules(ref SnapshotReader state)
    {
        Timetable.Current = state.Read<Session>();
        var books = Books.All.ToArray().OfType<Book>().ToList();
        foreach (var book in books)
        {
            Instruments.Add(book, state.Read<InstrumentTerms>(), state.ReadAll<CombinationLeg>()).Prices = state.Read<InstrumentPrices>();
        }

        books.ForEach(book => Instruments.Link(Instruments[book]));
        Risk.Quotes.Load(ref state);
        Clearing.Log.Load(ref state);
        Clearing.Tas.Load(ref state);
    }

    void ITradeObserver.OnTrade(Book book, in OrderRequest order, in OrderRequest contra, Price price, int quantity)
    {
        var instrument = Instruments[book];
        var (buyer, seller) = order.Side == Side.Buy ? (Party.Of(order), Party.Of(contra)) : (Party.Of(contra), Party.Of(order));
        Clearing.Record(new TradeRecord(Last.Trades, Last.Now, price, buyer, seller, book.Number, quantity, Session.TradeDate));
        if (!instrument.Prices.HasOpened)
        {
            instrument.Prices.HasOpened = true;
            Events.Emit(VenueEventType.Opening, book, price);
        }

        instrument.Prices.Reference = price;
        _stops.OnTrade(price);
        Risk.CountQuoteFill(instrument, order, quantity);
        Risk.CountQuoteFill(instrument, contra, quantity);
    }

    protected override Cause CheckKind(Book book, in OrderRequest order, in OrderRequest replaced)
    {
        var instrument = Instruments[book];
        var cause = Instruments.CheckLegs(instrument);
        cause = cause != Cause.None ? cause : OrderRules.Check(instrument, order, isNew: replaced.Quantity == 0, Session.TradeDate);
        return cause != Cause.None ? cause
            : ChecksAccounts && !OrderRules.IsTagged(order) ? Cause.MissingTags
            : !instrument.Terms.IsTas ? (Clearing.Legs.CanPrice(instrument) ? Cause.None : Cause.NoLegPrice)
            : book.Phase != Phase.Open ? Cause.TasHours
            : Clearing.Tas.Check(instrument, order.Price, Session, Last.Now);
    }

    protected override Cause CheckRisk(Book book, in OrderRequest order, in OrderRequest replaced) => Risk.Check(book, order, replaced);

    protected override void OnPassed(in OrderRequest order) => PreTradeRisk.CountMessage(ref Accounts[order.Account], Last.Now);

    /// <summary>Section 13(c): a halt refuses cancels too.</summary>
    protected override Cause CheckCancel(Book book) => book.Phase == Phase.Halted ? Cause.Halted : Cause.None;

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

        Risk.Enforce(instrument);
    }
}
