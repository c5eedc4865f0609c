using Touchline.Market;
using Touchline.Venue;

namespace Touchline.Benchmarks.Books;

/// <summary>
/// A cancel-heavy flow that holds a book at its size: about 45% passive orders, 43% cancels, 10% replaces and 2% marketable orders.
/// A cancel or replace picks any resting order alike, which is the hardest case for a cache.
/// </summary>
internal sealed class BookMix
{
    private const int Middle = 100_000, MeanTicksAway = 150;

    private readonly Random _random = new(7);
    private readonly BookWork _book = new();
    private readonly List<long> _ids = [];
    private long _lastId;

    /// <summary>The orders that fill the book, and then the flow.</summary>
    public static BookCommand[] Make(int resting, int commands)
    {
        var mix = new BookMix();
        return [.. Enumerable.Range(0, resting + commands).Select(at => mix.Apply(at < resting ? mix.Passive() : mix.Next(resting)))];
    }

    private BookCommand Next(int resting) => _random.Next(100) switch
    {
        < 2 => Moved(Passive(), ticksAway: -1000),
        < 7 => Moved(Resting(BookAction.Replace), TicksAway()),
        < 12 => Resting(BookAction.Replace) with { Quantity = _random.Next(1, 100) },
        _ => _random.Next(-50, 50) < resting - _book.System.WorkingOrders ? Passive() : Resting(BookAction.Cancel),
    };

    private BookCommand Apply(BookCommand command)
    {
        _book.Apply(command);
        return command;
    }

    private BookCommand Passive()
    {
        var side = (Side)_random.Next(2);
        _ids.Add(++_lastId);
        return new BookCommand(_lastId, PriceAt(side, TicksAway()), _random.Next(1, 100), _random.Next(100), BookAction.Submit, side);
    }

    private BookCommand Resting(BookAction action)
    {
        while (true)
        {
            var at = _random.Next(_ids.Count);
            if (_book.System.Find(_ids[at]) is { } order)
            {
                return new BookCommand(order.Id, order.Price, order.Quantity, order.Account, action, order.Side);
            }

            _ids[at] = _ids[^1];
            _ids.RemoveAt(_ids.Count - 1);
        }
    }

    private int TicksAway() => 1 + (int)(-MeanTicksAway * Math.Log(1 - _random.NextDouble()));

    private static BookCommand Moved(BookCommand order, int ticksAway) => order with { Price = PriceAt(order.Side, ticksAway) };

    private static Price PriceAt(Side side, int ticksAway) => BookWork.Tick * (Middle + (side == Side.Buy ? -ticksAway : ticksAway));
}
