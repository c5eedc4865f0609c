using System.Runtime.CompilerServices;
using Touchline.Market;
using Touchline.Venue.Books;

namespace Touchline.Venue.Matching;

/// <summary>What a trading system has counted so far.</summary>
internal record struct Sequences(Timestamp Now, long Events, long Confirmations, long Arrivals, long Trades);

/// <summary>Numbers and stamps events, and hands them to the sink.</summary>
internal sealed class EventStream(IVenueSink sink)
{
    public Sequences Last;

    // Filled in place: copying a struct whose fields were just written stalls the processor until every earlier store is done.
    private VenueEvent _draft;

    /// <summary>Starts an event about an order, to be completed and then sent with <see cref="Emit()"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref VenueEvent Draft(VenueEventType type, in OrderRequest order)
    {
        _draft = default;
        (_draft.Type, _draft.Id, _draft.Book, _draft.Account) = (type, order.Id, order.Book, order.Account);
        (_draft.Side, _draft.Price, _draft.Quantity) = (order.Side, order.Price, order.Quantity);
        return ref _draft;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Emit()
    {
        (_draft.Seq, _draft.Time) = (++Last.Events, Last.Now);
        sink.Accept(_draft);
    }

    public void Emit(in VenueEvent venueEvent)
    {
        _draft = venueEvent;
        Emit();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Emit(VenueEventType type, in Order order, Cause cause = Cause.None)
    {
        ref var draft = ref Draft(type, order.Terms);
        (draft.Number, draft.Cause) = (order.Confirmation, cause);
        draft.Remaining = type == VenueEventType.Cancelled ? 0 : order.Terms.Quantity;
        Emit();
    }

    public void Emit(VenueEventType type, Book book, Price price) =>
        Emit(new VenueEvent { Type = type, Book = book.Number, Account = VenueEvent.Nobody, Price = price, Phase = book.Phase });

    /// <summary>Reports a refusal, and gives back its cause.</summary>
    public Cause Refuse(in OrderRequest order, Cause cause, VenueEventType type = VenueEventType.Rejected)
    {
        Draft(type, order).Cause = cause;
        Emit();
        return cause;
    }
}
