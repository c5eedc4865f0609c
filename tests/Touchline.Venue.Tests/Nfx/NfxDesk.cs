using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;
using Touchline.Venue.Nfx.Listings;
using Touchline.Venue.Nfx.Trades;

namespace Touchline.Venue.Tests;

/// <summary>A desk at NFX, at 09:00 New York time on Tuesday 5 November 2019 unless told otherwise.</summary>
internal sealed class NfxDesk : Desk
{
    /// <summary>It trades in cents, with a price limit of 0.75, until 19 December 2019.</summary>
    public const string Crude = "CLQ 2020-01";

    public static readonly DateOnly Today = new(2019, 11, 5);

    public NfxDesk(
        string contract = Crude, string time = "2019-11-05T09:00:00-05:00", ListingChoices choices = default, VenueOptions? options = null)
        : base(Exchange.Nfx, options)
    {
        At(time);
        Book = Nfx.Open(contract, choices).Book!;
    }

    public NfxSystem Nfx => (NfxSystem)System;

    /// <summary>A desk whose book has no price limit.</summary>
    public static NfxDesk Unlimited(Algorithm algorithm = Algorithm.PriceTime) =>
        new(choices: new(PriceLimit: Price.None, Algorithm: algorithm));

    /// <summary>Takes another book in hand.</summary>
    public NfxDesk In(string contract)
    {
        Book = Nfx.Open(contract).Book!;
        return this;
    }

    public string Settle(string contract, decimal price, DateOnly? date = null) =>
        Do(() => Nfx.Day.Settle(Nfx.Open(contract).Book!, P(price), date ?? Today));

    public void SettleYesterday(string contract, decimal price) => Settle(contract, price, Today.AddDays(-1));

    public string Stop(Side side, int quantity, decimal stop, decimal? limit = null) =>
        Send(Bid(quantity, limit, limit is null ? OrderType.Stop : OrderType.StopLimit) with { Side = side, StopPrice = P(stop) });

    /// <summary>Reports a trade of account 1 with account 2.</summary>
    public string Report(OffBookKind kind, int quantity, decimal price, string? executed = null) => Do(() => Nfx.OffBook.Report(
        new OffBookTrade(kind, 99, Book.Number, 1, 2, P(price), quantity, executed is null ? Nfx.Last.Now : Timestamp.Parse(executed))));
}
