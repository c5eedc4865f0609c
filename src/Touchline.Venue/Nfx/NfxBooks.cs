using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Trades;

namespace Touchline.Venue.Nfx;

/// <summary>Opens NFX books, and derives the terms of those that have legs.</summary>
internal sealed class NfxBooks(NfxSystem system, InstrumentTable instruments)
{
    /// <summary>Opens the book of a future or an option. Null when the system is at its capacity.</summary>
    public Book? List(string name, in BookTerms book, in InstrumentTerms terms) => List(name, book, terms, []);

    /// <summary>Opens a book whose legs are fixed by rule: trading at settlement, Cal Day or a one-time calendar option.</summary>
    public Book? List(string name, InstrumentKind kind, ReadOnlySpan<CombinationLeg> legs)
    {
        var first = instruments[legs[0].Book];
        var (book, terms) = (first.Book.Terms with { Lots = 0 }, first.Terms with { Kind = kind });
        foreach (var leg in legs)
        {
            var instrument = instruments[leg.Book];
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
            instruments[listed].Prices = first.Prices with { HasOpened = false };
        }

        return listed;
    }

    /// <summary>Opens a book for a combination of outrights, or for the time spread of two books that trade at settlement.</summary>
    public Cause Combine(string name, IReadOnlyList<CombinationLeg> given)
    {
        if (given.Any(leg => system.Books.Find(leg.Book) is null))
        {
            return Cause.UnknownContract;
        }

        var atSettlement = given.All(leg => instruments[leg.Book].Terms.Kind == InstrumentKind.Tas);
        var legs = atSettlement
            ? given.Select(leg => leg with { Book = instruments[leg.Book].Legs[0].Book }).OrderByDescending(leg => leg.Ratio).ToArray()
            : [.. given];
        var (kind, cause) = Strategies.Classify(legs.Select(leg => (instruments[leg.Book].Terms, leg)));
        return cause != Cause.None ? cause
            : atSettlement && kind != InstrumentKind.TimeSpread ? Cause.TasNotOffered
            : List(name, atSettlement ? InstrumentKind.TasSpread : kind, legs) is null ? Cause.Capacity
            : Cause.None;
    }

    private Book? List(string name, in BookTerms terms, in InstrumentTerms instrument, ReadOnlySpan<CombinationLeg> legs)
    {
        var book = system.Phases.Add(name, terms, instrument.FollowsTimetable ? system.Session.Phase : Phase.Open);
        if (book is not null)
        {
            instruments.Link(instruments.Add(book, instrument, legs));
        }

        return book;
    }
}
