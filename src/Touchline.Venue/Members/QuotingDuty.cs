using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Venue.Members;

/// <summary>How a market maker stands against Nadex Rule 4.4(a)(iv) in one contract.</summary>
internal enum Standing
{
    /// <summary>The book is not open, or the maker is not appointed to it.</summary>
    NoDuty,
    Quoted,
    FastMarket,
    DeepBinary,
    OutsideRange,
    Missed,
}

/// <summary>One of a market maker's working orders.</summary>
internal readonly record struct ShownOrder(Side Side, Price Price, long Quantity);

/// <summary>Judges a market maker's quotes in one open book.</summary>
/// <param name="Product">The contract.</param>
/// <param name="Tick">Its tick.</param>
/// <param name="IsFast">Whether its underlying is in a fast market.</param>
/// <param name="IsOutside">Whether the index is outside its range.</param>
internal readonly record struct QuotingDuty(Product Product, Price Tick, bool IsFast, bool IsOutside)
{
    public Standing Judge(Appointment appointment, IReadOnlyCollection<ShownOrder> orders)
    {
        var spread = Tick * appointment.SpreadTicks;
        if (PriceFor(appointment.Size, Side.Sell, orders) - PriceFor(appointment.Size, Side.Buy, orders) <= spread)
        {
            return Standing.Quoted;
        }

        // The reliefs allow less size and more width, not absence. At the edge of the range, though, one side has no price left.
        var (bid, offer) = (PriceFor(1, Side.Buy, orders), PriceFor(1, Side.Sell, orders));
        var isDeep = Product.Kind == ContractKind.Binary && (bid + spread >= Product.Ceiling || offer - spread <= Product.Floor);
        return IsFast && bid is not null && offer is not null ? Standing.FastMarket
            : isDeep ? Standing.DeepBinary
            : IsOutside && orders.Count > 0 ? Standing.OutsideRange
            : Standing.Missed;
    }

    /// <summary>The worst price paid in taking a size from one side; null where that much is not shown.</summary>
    private static Price? PriceFor(long size, Side side, IEnumerable<ShownOrder> orders)
    {
        foreach (var order in orders.Where(order => order.Side == side).OrderBy(order => side == Side.Buy ? -order.Price : order.Price))
        {
            if ((size -= order.Quantity) <= 0)
            {
                return order.Price;
            }
        }

        return null;
    }
}
