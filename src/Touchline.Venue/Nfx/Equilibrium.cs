using Touchline.Market;
using Touchline.Venue.Books;

namespace Touchline.Venue.Nfx;

/// <summary>
/// The equilibrium price of an uncross (Chapter I, Section 1): the tick that trades the most lots, then leaves the least imbalance,
/// then lies nearest to the market. Of two that are equal in all this, the lower is taken.
/// </summary>
internal struct Equilibrium
{
    private readonly long _market;
    private readonly bool _hasMarket;
    private (long Volume, long LessImbalance, long Nearness) _merit;
    private Price _price;

    private Equilibrium(Price market) => (_market, _hasMarket, _price) = (market.Nanos, !market.IsNone, Price.None);

    /// <summary>The price at which a book uncrosses; none when nothing would trade. It walks the levels once, upwards.</summary>
    public static Price Of(Book book, Price market)
    {
        var (bids, offers, tick) = (book.Limits(Side.Buy), book.Limits(Side.Sell), book.Terms.Tick.Nanos);
        var best = new Equilibrium(market);
        var (offer, supply) = offers.Best.Price.IsNone ? (offers.Behind(offers.Best), offers.Best.Quantity) : (offers.Best, 0);
        var (bid, demand) = (bids.Best, 0L);
        for (var level = bid; level.Count > 0; level = bids.Behind(level))
        {
            (bid, demand) = (level, demand + level.Quantity);
        }

        // Between two prices that orders name, only the ticks nearest to the market can win. Beyond them all, it takes a market.
        for (var from = best._hasMarket ? Above(book.Terms.Lowest.Nanos - 1, tick) : long.MaxValue; ;)
        {
            var bidPrice = bid.Price.IsNone ? long.MaxValue : bid.Price.Nanos;
            var offerPrice = offer.Price.IsNone ? long.MaxValue : offer.Price.Nanos;
            var price = Math.Min(bidPrice, offerPrice);
            if (price != long.MaxValue || best._hasMarket)
            {
                best.ConsiderTicks(from, -Above(-Math.Min(price, book.Terms.Highest.Nanos + 1), tick), tick, demand, supply);
            }

            if (price == long.MaxValue)
            {
                return best._price;
            }

            (supply, offer) = price == offerPrice ? (supply + offer.Quantity, offers.Behind(offer)) : (supply, offer);
            best.Consider(price, demand, supply);
            (demand, bid) = price == bidPrice ? (demand - bid.Quantity, bids.Ahead(bid)) : (demand, bid);
            from = Above(price, tick);
        }
    }

    /// <summary>The first tick above a price.</summary>
    private static long Above(long price, long tick) => price - (((price % tick) + tick) % tick) + tick;

    private void ConsiderTicks(long from, long to, long tick, long demand, long supply)
    {
        if (from <= to)
        {
            var above = _hasMarket ? Above(_market, tick) : from;
            Consider(Math.Clamp(above - tick, from, to), demand, supply);
            Consider(Math.Clamp(above, from, to), demand, supply);
        }
    }

    private void Consider(long price, long demand, long supply)
    {
        var merit = (Volume: Math.Min(demand, supply), -Math.Abs(demand - supply), _hasMarket ? -Math.Abs(price - _market) : 0);
        if (merit.Volume > 0 && merit.CompareTo(_merit) > 0)
        {
            (_merit, _price) = (merit, new Price(price));
        }
    }
}
