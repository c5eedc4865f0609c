using Touchline.Venue.Books;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx.Listings;

/// <summary>Opens the books of the catalog's contracts by name. Advance the clock first: a book starts in the phase of the hour.</summary>
internal static class NfxListings
{
    /// <summary>
    /// The book that a name spells, opened with its legs if need be. Every spelling of the same legs finds the same book.
    /// </summary>
    /// <param name="system">Where the book is.</param>
    /// <param name="name">Such as <c>CLQ 2020-01</c>, <c>CLQ 2020-01 TAS</c> or <c>CLQ 2020-01 - CLQ 2020-02</c>.</param>
    /// <param name="choices">Applies to the outrights that this call opens.</param>
    public static Listing Open(this NfxSystem system, string name, ListingChoices choices = default)
    {
        try
        {
            var legs = NamedLeg.ParseAll(name);
            return legs is [{ Ratio: 1, Divisor: 1 } single] ? Open(system, single, choices) : Combine(system, legs, choices);
        }
        catch (FormatException misspelt)
        {
            return new Listing(null, Cause.UnknownContract, misspelt.Message);
        }
    }

    private static Listing Open(NfxSystem system, NamedLeg named, ListingChoices choices)
    {
        if (system.Books.Find(named.Name) is { } open)
        {
            return new Listing(open);
        }

        if (named.Kind == InstrumentKind.Outright)
        {
            var (book, terms) = CatalogTerms.Of(named, choices, system.Timetable);
            return Listing.Of(system.Listings.List(named.Name, book, terms));
        }

        if (named is { Kind: InstrumentKind.Tas, Contract.TasMonths: 0 })
        {
            return new Listing(null, Cause.TasNotOffered);
        }

        var outrights = Enumerable.Range(0, named.Kind == InstrumentKind.CalendarOption ? 12 : 1).Select(later => named with
        {
            Kind = InstrumentKind.Outright,
            Month = named.Month.PlusMonths(later),
            Ratio = named.Kind == InstrumentKind.CalDay ? DateTime.DaysInMonth(named.Month.Year, named.Month.Month) : 1,
            Divisor = 1,
        });
        var cause = OpenLegs(system, outrights, choices, out var legs);
        return cause == Cause.None ? Listing.Of(system.Listings.List(named.Name, named.Kind, [.. legs])) : new Listing(null, cause);
    }

    private static Listing Combine(NfxSystem system, NamedLeg[] named, ListingChoices choices)
    {
        if (named.Length > CombinationLeg.MaxLegs)
        {
            return new Listing(null, Cause.LegCount);
        }

        var name = NamedLeg.NameOf(named);
        var cause = OpenLegs(system, named, choices, out var legs);
        cause = cause == Cause.None && system.Books.Find(name) is null ? system.Listings.Combine(name, legs) : cause;
        return new Listing(system.Books.Find(name), cause);
    }

    private static Cause OpenLegs(NfxSystem system, IEnumerable<NamedLeg> named, ListingChoices choices, out List<CombinationLeg> legs)
    {
        legs = [];
        foreach (var leg in named)
        {
            var listing = Open(system, leg, choices);
            if (listing.Book is null)
            {
                return listing.Cause;
            }

            legs.Add(new CombinationLeg(listing.Book.Number, leg.Ratio, CombinationLeg.PriceRatioOf(leg.Divisor)));
        }

        return Cause.None;
    }
}
