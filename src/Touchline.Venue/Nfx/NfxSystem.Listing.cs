using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Sessions;
using Touchline.Venue.Nfx.Trades;
using Touchline.Venue.State;

namespace Touchline.Venue.Nfx;

// Opening and closing books, and their part of a snapshot.
internal sealed partial class NfxSystem
{
    /// <summary>Opens the book of a future or an option. Null when the system is at its capacity.</summary>
    public Book? List(string name, in BookTerms book, in InstrumentTerms terms) => List(name, book, terms, []);

    /// <summary>Opens a book whose legs are fixed by rule: trading at settlement, Cal Day or a one-time calendar option.</summary>
    public Book? List(string name, InstrumentKind kind, ReadOnlySpan<CombinationLeg> legs)
    {
        var first = Instruments[legs[0].Book];
        var (book, terms) = (first.Book.Terms with { Lots = 0 }, first.Terms with { Kind = kind });
        foreach (var leg in legs)
        {
            var instrument = Instruments[leg.Book];
            book = book with
            {
                Tick = new Price(Math.Min(book.Tick.Nanos, instrument.Book.Terms.Tick.Nanos)),
                Expires = Timestamp.Min(book.Expires, instrument.Book.Terms.Expires),
                Lots = book.Lots + Math.Abs(leg.Ratio),
            };
            var range = instrument.Terms.NonReviewableRange;
            terms = range > terms.NonReviewableRange ? terms with { NonReviewableRange = range } : terms;
        }

        if (terms.IsTas || terms.IsNetPriced)
        {
            var reach = terms.IsTas && book.Tick.Nanos < Price.MaxValue.Nanos / TradingAtSettlement.MostTicks
                ? book.Tick * TradingAtSettlement.MostTicks
                : Price.MaxValue;
            book = book with { Lowest = -reach, Highest = reach, Cabinet = Price.None };
        }

        // The chapters set price limits for outrights, and through Rule 201.10 for Cal Day.
        var listed = List(name, book, kind == InstrumentKind.CalDay ? terms : terms with { PriceLimit = Price.None }, legs);
        if (listed is not null && kind == InstrumentKind.CalDay)
        {
            Instruments[listed].Prices = first.Prices with { HasOpened = false };
        }

        return listed;
    }

    /// <summary>Opens a book for a combination of outrights, or for the time spread of two books that trade at settlement.</summary>
    public Cause Combine(string name, IReadOnlyList<CombinationLeg> given)
    {
        if (given.Any(leg => Books.Find(leg.Book) is null))
        {
            return Cause.UnknownContract;
        }

        var atSettlement = given.All(leg => Instruments[leg.Book].Terms.Kind == InstrumentKind.Tas);
        var legs = atSettlement
            ? given.Select(leg => leg with { Book = Instruments[leg.Book].Legs[0].Book }).OrderByDescending(leg => leg.Ratio).ToArray()
            : [.. given];
        var (kind, cause) = Strategies.Classify(legs.Select(leg => (Instruments[leg.Book].Terms, leg)));
        return cause != Cause.None ? cause
            : atSettlement && kind != InstrumentKind.TimeSpread ? Cause.TasNotOffered
            : List(name, atSettlement ? InstrumentKind.TasSpread : kind, legs) is null ? Cause.Capacity
            : Cause.None;
    }

    /// <summary>Closes a book and every book that has it as a leg. Their trades can then no longer be reviewed or priced.</summary>
    public override void Close(Book book)
    {
        foreach (var other in Books.All)
        {
            if (other is not null && Instruments[other].HasLeg(book))
            {
                Close(other);
            }
        }

        base.Close(book);
        _clearing.Forget(book);
        Instruments.Remove(book);
    }

    protected override void SaveRules(SnapshotWriter state)
    {
        state.Write(Session);
        foreach (var instrument in Books.All.ToArray().OfType<Book>().Select(book => Instruments[book]))
        {
            state.Write(instrument.Terms);
            state.WriteAll(instrument.Legs);
            state.Write(instrument.Prices);
        }

        _protections.Save(state);
        _clearing.Log.Save(state);
        _clearing.Tas.Save(state);
    }

    protected override void LoadRules(ref SnapshotReader state)
    {
        Session = state.Read<Session>();
        var books = Books.All.ToArray().OfType<Book>().ToList();
        foreach (var book in books)
        {
            Instruments.Add(book, state.Read<InstrumentTerms>(), state.ReadAll<CombinationLeg>()).Prices = state.Read<InstrumentPrices>();
        }

        books.ForEach(book => Instruments.Link(Instruments[book]));
        _protections.Load(ref state);
        _clearing.Log.Load(ref state);
        _clearing.Tas.Load(ref state);
    }

    private Book? List(string name, in BookTerms terms, in InstrumentTerms instrument, ReadOnlySpan<CombinationLeg> legs)
    {
        var book = AddBook(name, terms, instrument.FollowsTimetable ? Session.Phase : Phase.Open);
        if (book is not null)
        {
            Instruments.Link(Instruments.Add(book, instrument, legs));
        }

        return book;
    }
}
