using Touchline.Market;
using Touchline.Output;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Listings;

namespace Touchline.Offline.Matching;

/// <summary>Finds the book that a row names, and opens it at its first mention.</summary>
internal sealed class BookOpener(MatchSetup setup, TradingSystem system, OrderFile file)
{
    private const int MostWarnings = 10, MostSpellings = 1 << 16;

    private static readonly string[] OwnSettings = ["tick", "lowest", "highest", "expires"];
    private static readonly string[] NfxSettings = ["algorithm", "price-limit", "non-reviewable-range"];

    private readonly Dictionary<string, Book> _spellings = [];
    private readonly HashSet<string> _warned = [];
    private (Phase Phase, Timestamp SessionEnds) _market = (Phase.Open, default);

    /// <summary>The books that are open, legs before their combinations.</summary>
    public IEnumerable<Book> All => system.Books.All.ToArray().OfType<Book>();

    public Listing Find(string name) => (system.Books.Find(name) ?? _spellings.GetValueOrDefault(name)) is { } book
        ? new Listing(book)
        : Open(name, () =>
            setup.Tick is { } tick ? OpenPlain(name, new BookTerms(tick), default, blockMinimum: 0) : OpenFromCatalog(name, default));

    /// <summary>A row that opens a book on terms of its own, or with changes to those of its NFX chapter.</summary>
    public Listing List(string name)
    {
        var before = system.Books.All.Length;
        var listing = Open(name, () => system.Books.Find(name) is { } open ? new Listing(open) : OpenAsSet(name));
        return listing.Book?.Number < before
            ? throw file.Error($"'{name}' is open already", "List it before any other row names it.")
            : listing;
    }

    /// <summary>The whole market has changed phase, which goes for the books that are yet to be named.</summary>
    public void OnMarketPhase(Phase phase) => _market = (phase, (system as NfxSystem)?.Session.Until ?? default);

    /// <summary>The symbol that mass quote protection goes by: that of a catalog's contract, or the one that a book was given.</summary>
    public Symbol? SymbolOf(string name) =>
        setup.Tick is null && system.Books.Find(name) is null && NfxCatalog.Find(name) is { } contract ? new Symbol(contract.Code)
        : Find(name).Book is { } book ? ((NfxSystem)system).Instruments[book].Terms.Contract
        : null;

    private Listing Open(string name, Func<Listing> open)
    {
        var before = system.Books.All.Length;
        var listing = open();
        foreach (var book in system.Books.All[before..])
        {
            var followsClock = system is NfxSystem nfx && nfx.Instruments[book!].Terms.FollowsTimetable
                && system.Last.Now >= _market.SessionEnds;
            if (_market.Phase == Phase.Halted || (_market.Phase != Phase.Open && !followsClock))
            {
                system.Phases.SetPhase(book!, _market.Phase);
            }
        }

        if (listing.Book is not null && _spellings.Count < MostSpellings)
        {
            _spellings[name] = listing.Book;
        }

        Warn(listing.Remedy is null ? null : $"'{name}' names no book. {listing.Remedy}");
        return listing;
    }

    private Listing OpenAsSet(string name)
    {
        var tick = file.Settings([.. OwnSettings, .. NfxSettings, "block-minimum", "last-day"]).Read("tick", RowSettings.PositivePrice)
            ?? setup.Tick;
        var settings = file.Settings((system, tick) switch
        {
            (NadexSystem, null) => ["tick"],
            (NadexSystem, _) => OwnSettings,
            (_, null) => ["tick", "last-day", .. NfxSettings],
            _ => [.. OwnSettings, .. NfxSettings, "block-minimum"],
        });
        var choices = new ListingChoices(
            settings.Read("last-day", Values.Date),
            settings.Read("price-limit", RowSettings.PriceOrNone),
            settings.Read("non-reviewable-range", RowSettings.PriceOrNone),
            settings.Read("algorithm", Values.Choice<Algorithm>) ?? Algorithm.PriceTime);
        if (tick is null)
        {
            return OpenFromCatalog(name, choices);
        }

        var terms = new BookTerms(tick.Value)
        {
            Lowest = settings.Read("lowest", Price.Parse) ?? -Price.MaxValue,
            Highest = settings.Read("highest", Price.Parse) ?? Price.MaxValue,
            Expires = settings.Read("expires", Timestamp.Parse) ?? BookTerms.Never,
            Algorithm = choices.Algorithm,
        };
        return terms.Lowest <= terms.Highest
            ? OpenPlain(name, terms, choices, settings.Count("block-minimum"))
            : throw file.Error("the lowest price is above the highest", "Swap them.");
    }

    private Listing OpenPlain(string name, BookTerms terms, ListingChoices choices, int blockMinimum) => Listing.Of(system is NfxSystem nfx
        ? nfx.Listings.List(name, terms, new InstrumentTerms(new Symbol($"#{system.Books.All.Length}"))
        {
            PriceLimit = choices.PriceLimit ?? Price.None,
            NonReviewableRange = choices.NonReviewableRange ?? Price.None,
            BlockMinimum = blockMinimum,
        })
        : ((NadexSystem)system).Open(name, terms));

    private Listing OpenFromCatalog(string name, ListingChoices choices)
    {
        if (system is not NfxSystem nfx)
        {
            return ((NadexSystem)system).Open(name, setup.Rules ?? Engine.Rules.Standard);
        }

        if (system.Last.Now == default)
        {
            throw file.Error("an NFX contract keeps trading hours, but no row so far has a time", "Give the rows times, or use --tick.");
        }

        var before = system.Books.All.Length;
        var listing = nfx.Open(name, choices);
        foreach (var book in choices.LastDay is null ? system.Books.All[before..] : [])
        {
            var terms = nfx.Instruments[book!].Terms;
            if (new ContractMonth(NfxCatalog.Find($"{terms.Contract}")!, new(terms.Month.Year, terms.Month.Month)).LastTradingDay is null)
            {
                Warn($"the exchange announces the last trading day of {terms.Contract}. "
                    + "Without a list row that sets last-day, a month trades to its end.");
            }
        }

        return listing;
    }

    private void Warn(string? warning)
    {
        if (warning is not null && _warned.Count < MostWarnings && _warned.Add(warning))
        {
            Messages.Warning($"{file.Place}: {warning}");
        }
    }
}
