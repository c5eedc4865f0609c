using System.Buffers;
using Touchline.Venue.Accounts;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Orders;
using Touchline.Venue.State;

namespace Touchline.Venue;

// Snapshots.
internal abstract partial class TradingSystem
{
    private const int StateVersion = 1;

    /// <summary>Writes the whole state, between commands. Equal states give equal events after <see cref="Load"/>.</summary>
    public void Save(IBufferWriter<byte> destination)
    {
        var state = new SnapshotWriter(destination);
        state.Write(StateVersion);
        state.Write(Exchange);
        state.Write(Events.Last);
        state.WriteAll<Account>(Accounts.All[..(Accounts.All.LastIndexOfAnyExcept(default(Account)) + 1)]);
        foreach (var book in Books.All)
        {
            if (book is not null)
            {
                state.Write(book.Number);
                state.WriteText(book.Name);
                state.Write(book.Terms);
                state.Write(book.Phase);
                state.Write(book.LastPrice);
                state.WriteAll<Order>([.. book.Resting()]);
            }
        }

        state.Write(VenueEvent.Nobody);
        SaveRules(state);
    }

    /// <summary>Fills a new system of the same exchange and at least the same capacity. It emits nothing.</summary>
    /// <exception cref="InvalidDataException">The bytes are not such a snapshot.</exception>
    public void Load(ReadOnlySpan<byte> source)
    {
        var state = new SnapshotReader(source);
        if (state.Read<int>() != StateVersion || state.Read<Exchange>() != Exchange)
        {
            throw new InvalidDataException($"This is not a snapshot of {Exchange} order books in version {StateVersion}.");
        }

        Events.Last = state.Read<Sequences>();
        SnapshotReader.RequireRoom(state.ReadAll<Account>().AsSpan().TryCopyTo(Accounts.All));
        for (int number; (number = state.Read<int>()) != VenueEvent.Nobody;)
        {
            SnapshotReader.RequireRoom(!Books.IsFull);
            var book = Books.AddAt(number, state.ReadText(), state.Read<BookTerms>(), state.Read<Phase>());
            book.LastPrice = state.Read<Market.Price>();
            foreach (var order in state.ReadAll<Order>())
            {
                Restore(book, order);
            }
        }

        LoadRules(ref state);
        _due = Events.Last.Now;
    }

    protected virtual void SaveRules(SnapshotWriter state)
    {
    }

    protected virtual void LoadRules(ref SnapshotReader state)
    {
    }

    private void Restore(Book book, in Order saved)
    {
        SnapshotReader.RequireRoom(!Orders.IsFull);
        var slot = Orders.Add(saved.Terms, saved.Confirmation);
        (Orders[slot].Arrival, Orders[slot].Shown) = (saved.Arrival, saved.Shown);
        book[saved.Ladder].Append(slot, saved.Terms.IsStop ? saved.Terms.StopPrice : saved.Terms.Price);
    }
}
