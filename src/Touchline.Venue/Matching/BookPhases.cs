using Touchline.Market;
using Touchline.Venue.Books;

namespace Touchline.Venue.Matching;

/// <summary>Opens, halts, expires and closes a trading system's books. A subclass adds an exchange's trading hours.</summary>
internal class BookPhases(TradingSystem system)
{
    // The earliest expiry or change of session. It may be too early, which costs only a pass over the books.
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

        system.Events.Last.Now = Timestamp.Max(system.Events.Last.Now, time);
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
        system.CancelWhere(book, Cause.Expired, 0, static (_, _) => true);
        return Cause.None;
    }

    /// <summary>Expires a book and frees its number and name for another contract.</summary>
    public virtual void Close(Book book)
    {
        SetPhase(book, Phase.Expired);
        system.Books.Remove(book);
    }

    /// <summary>After a snapshot is loaded, the next expiry must be found again.</summary>
    public void Reschedule() => _due = system.Last.Now;

    /// <summary>A change between any two phases but <see cref="Phase.Expired"/>.</summary>
    protected virtual Cause ChangePhase(Book book, Phase phase)
    {
        if (phase is not (Phase.Open or Phase.Halted))
        {
            return Cause.BadPhase;
        }

        Announce(book, phase);
        return Cause.None;
    }

    /// <summary>The clock has reached <see cref="NextChange"/>, while it is being moved to <paramref name="target"/>.</summary>
    protected virtual void OnChange(Timestamp target)
    {
    }

    /// <summary>Opens a book under a name that no open book has. Null when the system is at its capacity.</summary>
    public Book? Add(string name, in BookTerms terms, Phase phase)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(terms.Tick.Nanos, nameof(terms));
        if (system.Books.IsFull)
        {
            return null;
        }

        _due = Timestamp.Min(_due, terms.Expires);
        return system.Books.Add(name, terms, terms.Expires <= system.Last.Now ? Phase.Expired : phase);
    }

    protected void Announce(Book book, Phase phase)
    {
        book.Phase = phase;
        system.Events.Emit(VenueEventType.Phase, book, Price.None);
    }

    private void RunDue(Timestamp time)
    {
        while (_due <= time)
        {
            var now = system.Events.Last.Now = Timestamp.Max(system.Events.Last.Now, _due);
            var nextExpiry = BookTerms.Never;
            foreach (var book in system.Books.All)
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
