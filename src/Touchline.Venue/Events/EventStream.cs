using Touchline.Market;

namespace Touchline.Venue;

/// <summary>What a trading system has counted so far.</summary>
internal record struct Sequences(Timestamp Now, long Events, long Confirmations, long Arrivals, long Trades);

/// <summary>Numbers and stamps events, and hands them to the sink.</summary>
internal sealed class EventStream(IVenueSink sink)
{
    public Sequences Last;

    public static VenueEvent About(VenueEventType type, in OrderRequest order) => new()
    {
        Type = type,
        Id = order.Id,
        Book = order.Book,
        Account = order.Account,
        Side = order.Side,
        Price = order.Price,
        Quantity = order.Quantity,
    };

    public void Emit(ref VenueEvent venueEvent)
    {
        venueEvent.Seq = ++Last.Events;
        venueEvent.Time = Last.Now;
        sink.Accept(venueEvent);
    }

    public void Emit(VenueEvent venueEvent) => Emit(ref venueEvent);

    public void Emit(VenueEventType type, in Order order, Cause cause = Cause.None)
    {
        var venueEvent = About(type, order.Terms);
        venueEvent.Number = order.Confirmation;
        venueEvent.Remaining = type == VenueEventType.Cancelled ? 0 : order.Terms.Quantity;
        venueEvent.Cause = cause;
        Emit(ref venueEvent);
    }

    public void Emit(VenueEventType type, Book book, Price price) =>
        Emit(new VenueEvent { Type = type, Book = book.Number, Account = VenueEvent.Nobody, Price = price, Phase = book.Phase });

    /// <summary>Reports a refusal, and gives back its cause.</summary>
    public Cause Refuse(in OrderRequest order, Cause cause, VenueEventType type = VenueEventType.Rejected)
    {
        Emit(About(type, order) with { Cause = cause });
        return cause;
    }
}
