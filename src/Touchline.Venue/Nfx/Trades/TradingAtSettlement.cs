using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Settlement.Dates;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx.Trades;

/// <summary>Trades at settlement (Chapter IV, Section 4(a)(vii)): who may make them, and their prices once those are known.</summary>
internal sealed class TradingAtSettlement(InstrumentTable instruments, EventStream events, int capacity)
{
    public const int MostTicks = 10;

    private readonly List<Waiting> _waiting = new(capacity);

    public Cause Check(Instrument instrument, Price differential, Session session, Timestamp time)
    {
        foreach (var leg in instrument.Legs)
        {
            if (time < instruments[leg.Book].Terms.TasFrom || session.TradeDate > instruments[leg.Book].Terms.LastTasDate)
            {
                return Cause.TasNotOffered;
            }
        }

        return !UsualCalendars.Federal.IsBusinessDay(session.TradeDate) ? Cause.TasHoliday
            : session.TasHasEnded ? Cause.TasHours
            : !differential.IsNone && instrument.Book.Terms.Check(differential) == Cause.OutOfRange ? Cause.TasRange
            : _waiting.Count >= capacity ? Cause.Capacity
            : Cause.None;
    }

    /// <summary>Prices a trade now if its settlement prices are out, and otherwise when they are.</summary>
    public void OnTrade(in TradeRecord trade)
    {
        var legs = instruments[trade.Book].Legs;
        var waiting = new Waiting(trade, Announced(legs[0], trade.TradeDate), Announced(legs[^1], trade.TradeDate));
        if (!TryPrice(waiting))
        {
            _waiting.Add(waiting);
        }
    }

    public void OnSettlement(Book book, DateOnly date, Price price)
    {
        var kept = 0;
        foreach (ref var waiting in CollectionsMarshal.AsSpan(_waiting))
        {
            var legs = instruments[waiting.Trade.Book].Legs;
            var isDue = waiting.Trade.TradeDate == date;
            waiting.First = isDue && waiting.First.IsNone && legs[0].Book == book.Number ? price : waiting.First;
            waiting.Last = isDue && waiting.Last.IsNone && legs[^1].Book == book.Number ? price : waiting.Last;
            if (!TryPrice(waiting))
            {
                _waiting[kept++] = waiting;
            }
        }

        CollectionsMarshal.SetCount(_waiting, kept);
    }

    public void Forget(Predicate<TradeRecord> isGone) => _waiting.RemoveAll(waiting => isGone(waiting.Trade));

    public void Save(SnapshotWriter state) => state.WriteAll<Waiting>(CollectionsMarshal.AsSpan(_waiting));

    public void Load(ref SnapshotReader state) => _waiting.AddRange(state.ReadAll<Waiting>());

    private Price Announced(CombinationLeg leg, DateOnly date) =>
        instruments[leg.Book].Prices is var prices && prices.SettlementDate == date ? prices.FirstSettlement : Price.None;

    /// <summary>
    /// A single clears at settlement plus the differential; a spread's first leg at settlement, and its second at that less it.
    /// </summary>
    private bool TryPrice(in Waiting waiting)
    {
        var (trade, first, last) = waiting;
        if (first.IsNone || last.IsNone)
        {
            return false;
        }

        var legs = instruments[trade.Book].Legs;
        events.Emit(trade.ToEvent(VenueEventType.Priced, legs[0], legs.Length == 1 ? first + trade.Price : first) with { Basis = first });
        if (legs.Length == 2)
        {
            events.Emit(trade.ToEvent(VenueEventType.Priced, legs[1], last - trade.Price) with { Basis = last });
        }

        return true;
    }

    /// <summary>A trade with the settlement prices of its first and last leg, as far as they are known.</summary>
    private record struct Waiting(TradeRecord Trade, Price First, Price Last);
}
