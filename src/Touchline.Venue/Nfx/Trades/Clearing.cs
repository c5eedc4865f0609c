using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx.Trades;

/// <summary>Keeps every trade on record, and reports it in the outright contracts that it is cleared in.</summary>
internal sealed class Clearing(InstrumentTable instruments, EventStream events, int capacity)
{
    public TradeLog Log { get; } = new(capacity);

    public TradingAtSettlement Tas { get; } = new(instruments, events, capacity);

    public LegPrices Legs { get; } = new(instruments);

    public void Record(in TradeRecord trade)
    {
        Log.Put(trade);
        var instrument = instruments[trade.Book];
        if (instrument.Terms.IsTas)
        {
            Tas.OnTrade(trade);
        }
        else if (!instrument.Legs.IsEmpty)
        {
            ReportLegs(instrument, trade);
        }
    }

    public void Void(TradeRecord trade)
    {
        Log.Put(trade with { Quantity = 0 });
        Tas.Forget(waiting => waiting.Number == trade.Number);
    }

    public void Forget(Book book)
    {
        Log.Forget(book);
        Tas.Forget(waiting => waiting.Book == book.Number);
    }

    private void ReportLegs(Instrument instrument, in TradeRecord trade)
    {
        Span<Price> prices = stackalloc Price[CombinationLeg.MaxLegs];
        Legs.Split(instrument, trade.Price, prices);
        for (var at = 0; at < instrument.Legs.Length; at++)
        {
            events.Emit(trade.ToEvent(VenueEventType.Leg, instrument.Legs[at], prices[at]));
        }
    }
}
