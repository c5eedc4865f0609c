using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx;

/// <summary>Holds stop and stop-limit orders until a trade triggers them (Chapter IV, Sections 4(a)(iv) and (v)).</summary>
internal sealed class StopOrders(OrderStore orders, EventStream events)
{
    private readonly OrderSelection _reached = new(orders);
    private readonly Queue<int> _triggered = new(orders.Capacity);

    // The extremes of the trades that no stop has been tested against yet.
    private Price _lowest = Price.None, _highest = Price.None;

    /// <summary>A stop-limit order may wait on either side of the market. Its direction is fixed here.</summary>
    public void Park(Instrument instrument, int slot)
    {
        ref var order = ref orders[slot];
        var (stop, market) = (order.Terms.StopPrice, instrument.Market);
        var rises = order.Terms.Type == OrderType.Stop || market.IsNone || stop == market ? order.Terms.Side == Side.Buy : stop > market;
        order.Shown = 0;
        instrument.Book[rises ? LadderKind.RisingStops : LadderKind.FallingStops].Append(slot, stop);
    }

    public void OnTrade(Price price)
    {
        _lowest = _lowest.IsNone || price < _lowest ? price : _lowest;
        _highest = _highest.IsNone || price > _highest ? price : _highest;
    }

    /// <summary>
    /// Turns the next triggered stop into a market or limit order and returns its slot; zero when the cascade is over.
    /// Stops that one order triggers go in order of entry, behind those triggered before.
    /// </summary>
    public int TriggerNext(Book book)
    {
        if (!_highest.IsNone)
        {
            Collect(book[LadderKind.RisingStops], _highest);
            Collect(book[LadderKind.FallingStops], _lowest);
            _lowest = _highest = Price.None;
            foreach (var reached in _reached.TakeInEntryOrder())
            {
                _triggered.Enqueue(reached);
            }
        }

        if (!_triggered.TryDequeue(out var slot))
        {
            return 0;
        }

        ref var order = ref orders[slot].Terms;
        order.TimeInForce = order.Type == OrderType.Stop && !order.IsImmediate ? TimeInForce.Ioc : order.TimeInForce;
        order.Type = order.Type == OrderType.Stop ? OrderType.Market : OrderType.Limit;
        order.StopPrice = Price.None;
        events.Emit(VenueEventType.Triggered, orders[slot]);
        return slot;
    }

    private void Collect(Ladder stops, Price traded)
    {
        while (stops.Meets(traded))
        {
            _reached.Add(stops.First);
            stops.Remove(stops.First);
        }
    }
}
