using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Members;
using Touchline.Venue.Nfx;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Listings;

namespace Touchline.Gateway.Sequence;

/// <summary>The NFX books that a venue can host: the catalog's futures and options, and the books that have them as legs.</summary>
internal static class NfxProducts
{
    /// <exception cref="FormatException">The name spells no such book; the message says what to write.</exception>
    public static Product Parse(string name)
    {
        var legs = NamedLeg.ParseAll(name);
        var first = new Product(legs[0].Name, Exchange.Nfx, legs[0].Contract.Code, legs[0].Contract.Size);
        if (legs is [{ Kind: InstrumentKind.Outright, Ratio: 1, Divisor: 1 } leg])
        {
            return first with { Strike = leg.Right == Right.Future ? null : leg.Strike };
        }

        var (system, book) = OpenAlone(name);
        return first with { Name = book.Name, Strategy = system.Instruments[book].Terms.Kind };
    }

    /// <summary>The contracts in which the trades of a book with legs are cleared.</summary>
    public static List<string> OutrightsOf(string name)
    {
        var (system, book) = OpenAlone(name);
        return [.. system.Instruments[book].Legs.ToArray().Select(leg => system.Books.Find(leg.Book)!.Name)];
    }

    /// <summary>The one spelling of a name; null where it spells nothing.</summary>
    public static string? TryName(string name)
    {
        try
        {
            return Parse(name).Name;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    /// <summary>Opens a book in a trading system of its own, which checks its legs without changing the venue.</summary>
    private static (NfxSystem System, Book Book) OpenAlone(string name)
    {
        var system = new NfxSystem(new NoEvents(), new VenueOptions { Orders = 1, Books = 1024, Accounts = 1, Trades = 1 });
        var listing = system.Open(name);
        return (system, listing.Book ?? throw new FormatException(listing.Remedy ?? $"'{name}' is refused: {Causes.Explain(listing.Cause, Exchange.Nfx)}."));
    }

    private sealed class NoEvents : IVenueSink
    {
        public void Accept(in VenueEvent venueEvent)
        {
        }
    }
}
