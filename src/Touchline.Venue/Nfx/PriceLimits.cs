using Touchline.Market;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx;

/// <summary>Order price limit protection (Chapter IV, Section 8).</summary>
internal static class PriceLimits
{
    /// <summary>The highest buy and lowest sell that a book takes now; null while no limit applies.</summary>
    public static (Price Lowest, Price Highest)? Band(Instrument instrument)
    {
        var (limit, reference) = (instrument.Terms.PriceLimit, instrument.Reference);
        if (limit.IsNone || reference.IsNone || instrument.Prices.LimitIsOff || instrument.Book.Phase != Phase.Open)
        {
            return null;
        }

        limit = instrument.Book.HasBidOrOffer ? limit : limit * 2;
        return (reference - limit, reference + limit);
    }

    /// <summary>Only a limit order is caught, and only on its aggressive side.</summary>
    public static bool IsBeyond(in OrderRequest order, (Price Lowest, Price Highest)? band) =>
        order.Type == OrderType.Limit && band is var (lowest, highest)
            && (order.Side == Side.Buy ? order.Price > highest : order.Price < lowest);

    /// <summary>A bid above the reference price, or an offer below it, takes its place when it rests without having traded.</summary>
    public static void OnRested(Instrument instrument, in OrderRequest order)
    {
        ref var reference = ref instrument.Prices.Reference;
        reference = !reference.IsNone && order.Reaches(reference) ? order.Price : reference;
    }
}
