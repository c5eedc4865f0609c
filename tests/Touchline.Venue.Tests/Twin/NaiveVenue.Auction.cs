using Touchline.Market;

namespace Touchline.Venue.Tests;

// The uncross and the stops.
internal sealed partial class NaiveVenue
{
    private List<Price> Uncross(NaiveBook book)
    {
        List<Price> prices = [];
        var equilibrium = EquilibriumOf(book);
        while (equilibrium is { } price && Queue(book.Number, Side.Buy) is [var bid, ..] && Queue(book.Number, Side.Sell) is [var offer, ..]
            && Accepts(bid.Terms, price) && Accepts(offer.Terms, price))
        {
            prices.Add(Trade(book, bid, offer, price, Math.Min(bid.Shown, offer.Shown)));
        }

        CancelAll(order => order.Terms.Book == book.Number && order.Terms.IsImmediate && !order.Terms.IsStop, Cause.ImmediateOrCancel);
        foreach (var order in Queue(book.Number, Side.Buy).Concat(Queue(book.Number, Side.Sell)).Where(order => order.Terms.Price.IsNone)
            .ToList())
        {
            TakePrice(order, equilibrium);
            Rest(order);
        }

        return prices;
    }

    /// <summary>Tries every tick of the book's range; with no market to be near, only those among the orders' prices.</summary>
    private Price? EquilibriumOf(NaiveBook book)
    {
        var (market, tick) = (book.Last ?? book.Reference, book.Terms.Tick);
        var queued = _orders.FindAll(order => order.Terms.Book == book.Number && order.Arrival != 0).ConvertAll(order => order.Terms);
        var named = queued.Where(order => !order.Price.IsNone).Select(order => order.Price).ToList();
        return Enumerable.Range(0, (int)((book.Terms.Highest - book.Terms.Lowest).Nanos / tick.Nanos) + 1)
            .Select(ticks => book.Terms.Lowest + (tick * ticks))
            .Where(price => market is not null || (named.Exists(each => each <= price) && named.Exists(each => each >= price)))
            .Where(price => Lots(Side.Buy, price) > 0 && Lots(Side.Sell, price) > 0)
            .OrderByDescending(price => Math.Min(Lots(Side.Buy, price), Lots(Side.Sell, price)))
            .ThenBy(price => Math.Abs(Lots(Side.Buy, price) - Lots(Side.Sell, price)))
            .ThenBy(price => Math.Abs((price - (market ?? price)).Nanos))
            .Cast<Price?>()
            .FirstOrDefault();

        int Lots(Side side, Price price) => queued.Sum(order => order.Side == side && Accepts(order, price) ? order.Quantity : 0);
    }

    private void RunStops(NaiveBook book, List<Price> prices)
    {
        for (List<NaiveOrder> due = []; ; due.RemoveAt(0))
        {
            due.AddRange(_orders.FindAll(order => order.Terms.Book == book.Number && order.Terms.IsStop && !due.Contains(order)
                && prices.Exists(price => order.StopRises ? price >= order.Terms.StopPrice : price <= order.Terms.StopPrice)));
            if (due is not [var stop, ..])
            {
                return;
            }

            stop.Terms = stop.Terms.Type == OrderType.StopLimit
                ? stop.Terms with { Type = OrderType.Limit }
                : stop.Terms with { Type = OrderType.Market, TimeInForce = stop.Terms.TimeInForce == TimeInForce.Fok ? TimeInForce.Fok : TimeInForce.Ioc };
            stop.Terms.StopPrice = Price.None;
            Report(VenueEventType.Triggered, stop);
            CancelAll(order => order == stop && IsBeyondPriceLimit(stop.Terms), Cause.PriceLimit);
            prices = stop.Terms.Quantity > 0 ? Execute(book, stop) : [];
        }
    }
}
