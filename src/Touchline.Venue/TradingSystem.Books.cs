using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Matching;
using Touchline.Venue.Orders;

namespace Touchline.Venue;

// The clock, and the life of a book.
internal abstract partial class TradingSystem
{
    // Nothing is due before this, though something may have been closed since it was worked out.
    private Timestamp _due;

    /// <summary>When the exchange's own timetable next needs attention.</summary>
    protected virtual Timestamp NextChange => BookTerms.Never;

    /// <summary>Moves the clock, which never runs back, through every expiry and change of session on the way.</summary>
    public void Advance(Timestamp time)
    {
        if (time >= _due)
        {
            RunDue(time);
        }

        Events.Last.Now = Timestamp.Max(Events.Last.Now, time);
    }

    /// <summary>Halts a book, resumes it or moves it through its session. Asking for the phase that it is in does nothing.</summary>
    public Cause SetPhase(Book book, Phase phase)
    {
        if (phase == book.Phase)
        {
            return Cause.None;
        }

        if (phase != Phase.Expired)
        {
            return book.Phase == Phase.Expired ? Cause.Expired : ChangePhase(book, phase);
        }

        Announce(book, Phase.Expired);
        CancelWhere(book, Cause.Expired, 0, static (_, _) => true);
        return Cause.None;
    }

    /// <summary>Expires a book and frees its number and name for another contract.</summary>
    public virtual void Close(Book book)
    {
        SetPhase(book, Phase.Expired);
        Books.Remove(book);
    }

    /// <summary>A change between any two phases but <see cref="Phase.Expired"/>.</summary>
    protected abstract Cause ChangePhase(Book book, Phase phase);

    /// <summary>The clock has reached <see cref="NextChange"/>, on its way to a time.</summary>
    protected virtual void OnChange(Timestamp heading)
    {
    }

    /// <summary>Opens a book under a name that no open book has. Null when the system is at its capacity.</summary>
    protected Book? AddBook(string name, in BookTerms terms, Phase phase)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(terms.Tick.Nanos, nameof(terms));
        if (Books.IsFull)
        {
            return null;
        }

        _due = Timestamp.Min(_due, terms.Expires);
        return Books.Add(name, terms, terms.Expires <= Last.Now ? Phase.Expired : phase);
    }

    protected void Announce(Book book, Phase phase)
    {
        book.Phase = phase;
        Events.Emit(VenueEventType.Phase, book, Price.None);
    }

    /// <summary>Cancels a book's orders that meet a condition, in order of entry.</summary>
    protected void CancelWhere<TState>(Book book, Cause cause, TState state, Func<OrderRequest, TState, bool> condition)
    {
        foreach (var ladder in book.Ladders)
        {
            for (var slot = ladder.First; slot != 0; slot = ladder.After(slot))
            {
                if (condition(Orders[slot].Terms, state))
                {
                    Selection.Add(slot);
                }
            }
        }

        CancelSelection(cause);
    }

    protected void CancelSelection(Cause cause)
    {
        foreach (var slot in Selection.TakeInEntryOrder())
        {
            Executions.Cancel(Books.Find(Orders[slot].Terms.Book)!, slot, cause);
        }
    }

    private void RunDue(Timestamp time)
    {
        while (_due <= time)
        {
            var now = Events.Last.Now = Timestamp.Max(Events.Last.Now, _due);
            var nextExpiry = BookTerms.Never;
            foreach (var book in Books.All)
            {
                if (book?.Terms.Expires <= now)
                {
                    SetPhase(book, Phase.Expired);
                }
                else if (book is not null)
                {
                    nextExpiry = Timestamp.Min(nextExpiry, book.Terms.Expires);
                }
            }

            if (NextChange <= now)
            {
                OnChange(time);
            }

            _due = Timestamp.Min(nextExpiry, NextChange);
        }
    }
}
