using Touchline.Market;
using Touchline.Venue.Books;

namespace Touchline.Venue.Nfx.Instruments;

/// <summary>The prices that the NFX rules keep for a book.</summary>
internal record struct InstrumentPrices()
{
    /// <summary>The middle of the order price limits (Chapter IV, Section 8(b)).</summary>
    public Price Reference = Price.None;

    /// <summary>The latest daily settlement price, as revised.</summary>
    public Price Settlement = Price.None;

    /// <summary>The same price as it was first announced, which is the one for trades at settlement.</summary>
    public Price FirstSettlement = Price.None;

    public DateOnly SettlementDate;

    /// <summary>Whether the session has had its opening price.</summary>
    public bool HasOpened;

    public bool LimitIsOff;
}

/// <summary>An NFX book, with what the rules know of it.</summary>
internal sealed class Instrument(Book book, InstrumentTerms terms, CombinationLeg[] legs)
{
    public readonly InstrumentTerms Terms = terms;
    public InstrumentPrices Prices = new();

    public Book Book => book;

    /// <summary>The outrights that a trade here is cleared in; none for an outright.</summary>
    public ReadOnlySpan<CombinationLeg> Legs => legs;

    /// <summary>The Cal Day book of an NNQ month, while one is listed.</summary>
    public Instrument? CalDay { get; set; }

    /// <summary>The reference price that applies: NNQ takes that of its Cal Day book (Rule 201.10(a)).</summary>
    public Price Reference => CalDay?.Prices.Reference is { IsNone: false } reference ? reference : Prices.Reference;

    /// <summary>What the market last stood at, as far as anything tells.</summary>
    public Price Market => !book.LastPrice.IsNone ? book.LastPrice : !Prices.Settlement.IsNone ? Prices.Settlement : Prices.Reference;

    public bool HasLeg(Book outright)
    {
        foreach (var leg in legs)
        {
            if (leg.Book == outright.Number)
            {
                return true;
            }
        }

        return false;
    }
}
