using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx.Trades;

/// <summary>Who wants a trade busted or adjusted.</summary>
internal enum Requester : byte
{
    Exchange,

    /// <summary>One party, which has ten minutes to ask.</summary>
    Party,

    /// <summary>Both parties, in agreement.</summary>
    Mutual,
}

/// <summary>Busts and adjustments (Chapter V, Section 5) and average prices (Chapter V, Section 10).</summary>
internal sealed class TradeReviews(TradingSystem system, InstrumentTable instruments, Timetable timetable, Clearing clearing)
{
    private const long RequestNanos = 10 * 60 * Timestamp.NanosPerSecond;

    /// <summary>The trades that can still be reviewed or averaged, among records of no quantity.</summary>
    public ReadOnlySpan<TradeRecord> OnRecord => clearing.Log.All;

    /// <summary>Cancels a trade, or gives it a new price. Neither puts an order back or moves a book's prices.</summary>
    /// <param name="number">The trade's number.</param>
    /// <param name="trueMarket">The true market price at the time of the trade, which the exchange judges.</param>
    /// <param name="adjusted">The new price; none to bust the trade.</param>
    /// <param name="requester">Who asks.</param>
    public Cause Review(long number, Price trueMarket, Price adjusted, Requester requester)
    {
        var found = clearing.Log.Find(number);
        var cause = found is null ? Cause.UnknownTrade : Check(found.Value, trueMarket, adjusted, requester);
        if (found is not { } trade || cause != Cause.None)
        {
            return Refuse(found?.Book ?? VenueEvent.Nobody, VenueEvent.Nobody, cause, number);
        }

        clearing.Void(trade);
        if (adjusted.IsNone)
        {
            system.Events.Emit(trade.ToEvent(VenueEventType.Busted));
        }
        else
        {
            system.Events.Emit(trade.ToEvent(VenueEventType.Adjusted) with { Price = adjusted, Basis = trade.Price });
            clearing.Record(trade with { Price = adjusted });
        }

        return Cause.None;
    }

    /// <summary>Confirms the average of a customer group's fills on one side of a book on this trade date: all, or one order's.</summary>
    public Cause Average(int account, Book book, Side side, long? order = null)
    {
        if (!system.Accounts.Contains(account))
        {
            return Refuse(book.Number, account, Cause.UnknownAccount);
        }

        (Int128 Value, long Quantity, OrderType? Type) sum = default;
        foreach (ref var trade in clearing.Log.All)
        {
            var party = side == Side.Buy ? trade.Buyer : trade.Seller;
            if (trade.Quantity > 0 && (trade.Book, trade.TradeDate) == (book.Number, timetable.Current.TradeDate)
                && system.Accounts.AreAffiliated(party.Account, account)
                && party is { Type: not null, Origin: not Origin.House } && (order is null || order == party.Id))
            {
                if (sum.Quantity > 0 && sum.Type != party.Type)
                {
                    return Refuse(book.Number, account, Cause.MixedAverage);
                }

                sum = (sum.Value + ((Int128)trade.Price.Nanos * trade.Quantity), sum.Quantity + trade.Quantity, party.Type);
            }
        }

        if (sum.Quantity == 0)
        {
            return Refuse(book.Number, account, Cause.NothingToAverage);
        }

        // Section 10(e): up to the tick for a buy, and down for a sell.
        var (ticks, rest) = Int128.DivRem(sum.Value, (Int128)sum.Quantity * book.Terms.Tick.Nanos);
        ticks += side == Side.Buy ? (rest > 0 ? 1 : 0) : (rest < 0 ? -1 : 0);
        var exact = new Price((long)(((2 * sum.Value) + (Int128.Sign(sum.Value) * sum.Quantity)) / (2 * sum.Quantity)));
        var average = new OrderRequest { Id = order ?? 0, Book = book.Number, Account = account, Side = side, Price = book.Terms.Tick * (long)ticks };
        system.Events.Emit(system.Events.Draft(VenueEventType.Average, average) with { Quantity = sum.Quantity, Basis = exact });
        return Cause.None;
    }

    private Cause Check(in TradeRecord trade, Price trueMarket, Price adjusted, Requester requester)
    {
        var instrument = instruments[trade.Book];
        return trueMarket.IsNone ? Cause.MissingPrice
            : requester == Requester.Party && system.Events.Last.Now - trade.Time > RequestNanos ? Cause.LateRequest
            : Math.Abs((trade.Price - trueMarket).Nanos) <= instrument.Terms.NonReviewableRange.Nanos ? Cause.NonReviewable
            : adjusted.IsNone ? Cause.None
            : instrument.Book.Terms.Check(adjusted);
    }

    private Cause Refuse(int book, int account, Cause cause, long trade = 0)
    {
        system.Events.Emit(system.Events.Draft(VenueEventType.Rejected, new() { Book = book, Account = account }) with { Number = trade, Cause = cause });
        return cause;
    }
}
