using System.Buffers;
using Touchline.Venue.Books;

namespace Touchline.Venue.Matching;

/// <summary>Saves and loads the whole state of a trading system.</summary>
internal static class SystemSnapshot
{
    private const int StateVersion = 1;

    /// <summary>Writes the whole state, between commands. Equal states give equal events after <see cref="Load"/>.</summary>
    public static void Save(this TradingSystem system, IBufferWriter<byte> destination)
    {
        var state = new SnapshotWriter(destination);
        state.Write(StateVersion);
        state.Write(system.Exchange);
        state.Write(system.Events.Last);
        state.WriteAll<Account>(system.Accounts.All[..(system.Accounts.All.LastIndexOfAnyExcept(default(Account)) + 1)]);
        foreach (var book in system.Books.All)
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
        system.SaveRules(state);
    }

    /// <summary>Fills a new system of the same exchange and at least the same capacity. It emits nothing.</summary>
    /// <exception cref="InvalidDataException">The bytes are not such a snapshot.</exception>
    public static void Load(this TradingSystem system, ReadOnlySpan<byte> source)
    {
        var state = new SnapshotReader(source);
        if (state.Read<int>() != StateVersion || state.Read<Exchange>() != system.Exchange)
        {
            throw new InvalidDataException($"This is not a snapshot of {system.Exchange} order books in version {StateVersion}.");
        }

        system.Events.Last = state.Read<Sequences>();
        SnapshotReader.RequireRoom(state.ReadAll<Account>().AsSpan().TryCopyTo(system.Accounts.All));
        for (int number; (number = state.Read<int>()) != VenueEvent.Nobody;)
        {
            SnapshotReader.RequireRoom(!system.Books.IsFull);
            var book = system.Books.AddAt(number, state.ReadText(), state.Read<BookTerms>(), state.Read<Phase>());
            book.LastPrice = state.Read<Market.Price>();
            foreach (var order in state.ReadAll<Order>())
            {
                Restore(system, book, order);
            }
        }

        system.LoadRules(ref state);
        system.Phases.Reschedule();
    }

    private static void Restore(TradingSystem system, Book book, in Order saved)
    {
        SnapshotReader.RequireRoom(!system.Orders.IsFull);
        var slot = system.Orders.Add(saved.Terms, saved.Confirmation);
        (system.Orders[slot].Arrival, system.Orders[slot].Shown) = (saved.Arrival, saved.Shown);
        book[saved.Ladder].Append(slot, saved.Terms.IsStop ? saved.Terms.StopPrice : saved.Terms.Price);
    }
}
