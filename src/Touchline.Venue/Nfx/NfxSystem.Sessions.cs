using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Sessions;
using Touchline.Venue.Orders;

namespace Touchline.Venue.Nfx;

// Sections 3 and 13: the trading day, the uncross, halts and settlement prices.
internal sealed partial class NfxSystem
{
    public Session Session { get; private set; }

    protected override Timestamp NextChange => Session.Until;

    /// <summary>Announces or revises a daily settlement price, which prices that trade date's trades at settlement.</summary>
    public void Settle(Book book, Price price, DateOnly tradeDate)
    {
        var instrument = Instruments[book];
        ref var prices = ref instrument.Prices;
        Events.Emit(VenueEventType.Settlement, book, price);
        if (tradeDate >= prices.SettlementDate)
        {
            prices.FirstSettlement = tradeDate > prices.SettlementDate ? price : prices.FirstSettlement;
            (prices.Settlement, prices.SettlementDate) = (price, tradeDate);

            // A session under way keeps the reference price that it has moved to.
            var isForNextSession = book.Phase == Phase.PostClose || (!prices.HasOpened && tradeDate < Session.TradeDate);
            prices.Reference = isForNextSession || prices.Reference.IsNone ? price : prices.Reference;
        }

        _clearing.Tas.OnSettlement(book, tradeDate, price);
        if (instrument.CalDay is { } calDay)
        {
            Settle(calDay.Book, price, tradeDate);
        }
    }

    /// <summary>Halts a book, and settles it at the midpoint of its best bid and offer if it has both (Chapter V, Section 19(b)).</summary>
    public Cause Suspend(Book book)
    {
        var (bid, offer) = (book.Best(Side.Buy).Price, book.Best(Side.Sell).Price);
        var cause = SetPhase(book, Phase.Halted);
        if (cause == Cause.None && !bid.IsNone && !offer.IsNone)
        {
            Settle(book, new Price((bid + offer).Nanos / 2), Session.TradeDate);
        }

        return cause;
    }

    protected override Cause ChangePhase(Book book, Phase phase)
    {
        var cause = MoveTo(Instruments[book], phase);

        // A book that missed the open because this leg was halted opens with it.
        foreach (var other in cause == Cause.None && phase == Phase.Open && Session.Phase == Phase.Open ? Books.All : [])
        {
            if (other is { Phase: Phase.PreOpen } && Instruments[other].Terms.FollowsTimetable && Instruments[other].HasLeg(book))
            {
                MoveTo(Instruments[other], Phase.Open);
            }
        }

        return cause;
    }

    protected override void OnChange(Timestamp heading)
    {
        // Where no book keeps hours, the days in between need no visit.
        var before = Session;
        Session = Timetable.SessionAt(AnyFollowsTimetable() ? Last.Now : heading);
        if (Session.TradeDate != before.TradeDate)
        {
            StartTradeDate();
        }

        foreach (var book in Books.All)
        {
            if (book is not (null or { Phase: Phase.Expired }))
            {
                FollowTimetable(Instruments[book], before);
            }
        }
    }

    private Cause MoveTo(Instrument instrument, Phase phase)
    {
        if (phase == Phase.Open)
        {
            var cause = instrument.Book.Phase != Phase.PreOpen ? Cause.BadPhase : Instruments.CheckLegs(instrument);
            if (cause == Cause.None)
            {
                Open(instrument);
            }

            return cause;
        }

        Announce(instrument.Book, phase);
        if (phase == Phase.PostClose)
        {
            EndSession(instrument);
        }

        return Cause.None;
    }

    private bool AnyFollowsTimetable()
    {
        foreach (var book in Books.All)
        {
            if (book is not (null or { Phase: Phase.Expired }) && Instruments[book].Terms.FollowsTimetable)
            {
                return true;
            }
        }

        return false;
    }

    private void StartTradeDate()
    {
        _protections.Thaw(null);
        foreach (ref var account in Accounts.All)
        {
            // Writing only where needed leaves the pages of unused accounts untouched.
            if (account.TradedToday != 0)
            {
                account.TradedToday = 0;
            }
        }
    }

    private void FollowTimetable(Instrument instrument, Session before)
    {
        if (instrument.Terms.IsTas && (Session.TasHasEnded || Session.TradeDate != before.TradeDate))
        {
            CancelWhere(instrument.Book, Cause.TasHours, 0, static (_, _) => true);
        }

        if (!instrument.Terms.FollowsTimetable || Session.Phase == before.Phase || Session.Phase == instrument.Book.Phase)
        {
            return;
        }

        // The clock lifts no halt, but day orders end under one as well.
        if (instrument.Book.Phase != Phase.Halted)
        {
            MoveTo(instrument, Session.Phase);
        }
        else if (Session.Phase == Phase.PostClose)
        {
            EndSession(instrument);
        }
    }

    /// <summary>Section 3(b): all crossed orders trade at the equilibrium price, in order of priority, and matching starts.</summary>
    private void Open(Instrument instrument)
    {
        var (book, price) = (instrument.Book, Equilibrium.Of(instrument.Book, instrument.Market));
        var (bids, offers) = (book.Limits(Side.Buy), book.Limits(Side.Sell));
        while (!price.IsNone && bids.Meets(price) && offers.Meets(price))
        {
            Executions.Trade(book, bids.First, offers.First, price, Math.Min(Orders[bids.First].Shown, Orders[offers.First].Shown));
        }

        CancelWhere(book, Cause.ImmediateOrCancel, 0, static (order, _) => order.IsImmediate && !order.IsStop);
        foreach (var ladder in (ReadOnlySpan<Ladder>)[bids, offers])
        {
            while (ladder.First is not 0 and var slot && Orders[slot].Terms.Price.IsNone)
            {
                ladder.Remove(slot);
                if (TakePrice(book, slot, price))
                {
                    Executions.Rest(book, slot);
                }
            }
        }

        Announce(book, Phase.Open);
        Protect(instrument);
        RunStops(instrument);
    }

    /// <summary>Section 3(c). A GTD order whose date is no trading day ends with the trading day before it.</summary>
    private void EndSession(Instrument instrument)
    {
        CancelWhere(instrument.Book, Cause.SessionEnd, Timetable.After(Session.TradeDate), static (order, nextTradeDate) =>
            order.TimeInForce != TimeInForce.Gtc && (order.TimeInForce != TimeInForce.Gtd || order.GoodTill < nextTradeDate));
        ref var prices = ref instrument.Prices;
        prices.Reference = prices.Settlement.IsNone ? prices.Reference : prices.Settlement;
        (prices.HasOpened, instrument.Book.LastPrice) = (false, Price.None);
        _protections.Thaw(instrument.Terms.Contract);
    }
}
