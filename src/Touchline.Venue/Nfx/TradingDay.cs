using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx;

/// <summary>Takes NFX books through the trading day: pre-open, the uncross, halts and the close (Chapter IV, Sections 3 and 13).</summary>
internal sealed class TradingDay(NfxSystem system, InstrumentTable instruments, Timetable timetable) : BookPhases(system)
{
    private readonly NfxSystem _system = system;

    protected override Timestamp NextChange => Session.Until;

    private Session Session => timetable.Current;

    /// <summary>Announces or revises a daily settlement price, which prices that trade date's trades at settlement.</summary>
    public void Settle(Book book, Price price, DateOnly tradeDate)
    {
        var instrument = instruments[book];
        ref var prices = ref instrument.Prices;
        _system.Events.Emit(VenueEventType.Settlement, book, price);
        if (tradeDate >= prices.SettlementDate)
        {
            prices.FirstSettlement = tradeDate > prices.SettlementDate ? price : prices.FirstSettlement;
            (prices.Settlement, prices.SettlementDate) = (price, tradeDate);

            // A session under way keeps the reference price that it has moved to.
            var isForNextSession = book.Phase == Phase.PostClose || (!prices.HasOpened && tradeDate < Session.TradeDate);
            prices.Reference = isForNextSession || prices.Reference.IsNone ? price : prices.Reference;
        }

        _system.Clearing.Tas.OnSettlement(book, tradeDate, price);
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

    /// <summary>Closes a book and every book that has it as a leg. Their trades can then no longer be reviewed or priced.</summary>
    public override void Close(Book book)
    {
        foreach (var other in _system.Books.All)
        {
            if (other is not null && instruments[other].HasLeg(book))
            {
                Close(other);
            }
        }

        base.Close(book);
        _system.Clearing.Forget(book);
        instruments.Remove(book);
    }

    protected override Cause ChangePhase(Book book, Phase phase)
    {
        var cause = MoveTo(instruments[book], phase);

        // A book that missed the open because this leg was halted opens with it.
        foreach (var other in cause == Cause.None && phase == Phase.Open && Session.Phase == Phase.Open ? _system.Books.All : [])
        {
            if (other is { Phase: Phase.PreOpen } && instruments[other].Terms.FollowsTimetable && instruments[other].HasLeg(book))
            {
                MoveTo(instruments[other], Phase.Open);
            }
        }

        return cause;
    }

    protected override void OnChange(Timestamp target)
    {
        // If no book follows the timetable, the sessions in between are skipped.
        var before = Session;
        timetable.Current = timetable.SessionAt(AnyFollowsTimetable() ? _system.Last.Now : target);
        if (Session.TradeDate != before.TradeDate)
        {
            StartTradeDate();
        }

        foreach (var book in _system.Books.All)
        {
            if (book is not (null or { Phase: Phase.Expired }))
            {
                FollowTimetable(instruments[book], before);
            }
        }
    }

    private Cause MoveTo(Instrument instrument, Phase phase)
    {
        if (phase == Phase.Open)
        {
            var cause = instrument.Book.Phase != Phase.PreOpen ? Cause.BadPhase : instruments.CheckLegs(instrument);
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
        foreach (var book in _system.Books.All)
        {
            if (book is not (null or { Phase: Phase.Expired }) && instruments[book].Terms.FollowsTimetable)
            {
                return true;
            }
        }

        return false;
    }

    private void StartTradeDate()
    {
        _system.Risk.Quotes.Thaw(null);
        foreach (ref var account in _system.Accounts.All)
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
            _system.CancelWhere(instrument.Book, Cause.TasHours, 0, static (_, _) => true);
        }

        if (!instrument.Terms.FollowsTimetable || Session.Phase == before.Phase || Session.Phase == instrument.Book.Phase)
        {
            return;
        }

        // A halt outlasts a change of session, but day orders still end at the close.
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
            _system.Executions.Trade(book, bids.First, offers.First, price, Math.Min(_system.Orders[bids.First].Shown, _system.Orders[offers.First].Shown));
        }

        _system.CancelWhere(book, Cause.ImmediateOrCancel, 0, static (order, _) => order.IsImmediate && !order.IsStop);
        foreach (var ladder in (ReadOnlySpan<Ladder>)[bids, offers])
        {
            while (ladder.First is not 0 and var slot && _system.Orders[slot].Terms.Price.IsNone)
            {
                ladder.Remove(slot);
                if (_system.TakePrice(book, slot, price))
                {
                    _system.Executions.Rest(book, slot);
                }
            }
        }

        Announce(book, Phase.Open);
        _system.Risk.Enforce(instrument);
        _system.RunStops(instrument);
    }

    /// <summary>Section 3(c). A GTD order whose date is no trading day ends with the trading day before it.</summary>
    private void EndSession(Instrument instrument)
    {
        _system.CancelWhere(instrument.Book, Cause.SessionEnd, timetable.After(Session.TradeDate), static (order, nextTradeDate) =>
            order.TimeInForce != TimeInForce.Gtc && (order.TimeInForce != TimeInForce.Gtd || order.GoodTill < nextTradeDate));
        ref var prices = ref instrument.Prices;
        prices.Reference = prices.Settlement.IsNone ? prices.Reference : prices.Settlement;
        (prices.HasOpened, instrument.Book.LastPrice) = (false, Price.None);
        _system.Risk.Quotes.Thaw(instrument.Terms.Contract);
    }
}
