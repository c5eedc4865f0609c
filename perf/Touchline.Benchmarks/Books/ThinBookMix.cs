using Touchline.Venue;

namespace Touchline.Benchmarks.Books;

/// <summary>
/// A usual flow, in which few orders rest: their ids are shuffled, 15% are IOC, and of the rest 95% are cancelled and 20% are modified
/// first, unless they trade before. Prices cluster near a middle that walks at random.
/// </summary>
internal sealed class ThinBookMix
{
    private const double MeanOrdersBetweenChanges = 200, MeanTicksAway = 30;

    private readonly Random _random = new(7);
    private readonly BookWork _book = new();
    private readonly PriorityQueue<(long Id, BookAction Action), double> _changes = new();
    private readonly List<BookCommand> _commands = [];
    private int _middle = 100_000;

    public static BookCommand[] Make(int orders)
    {
        var (mix, ids) = (new ThinBookMix(), Enumerable.Range(1, orders).ToArray());
        mix._random.Shuffle(ids);
        for (var now = 0; now < orders; now++)
        {
            mix.ChangeDue(now);
            mix.Submit(ids[now], now);
        }

        return [.. mix._commands];
    }

    private void Submit(long id, double now)
    {
        _middle += _random.Next(20) switch { 0 => 1, 1 => -1, _ => 0 };
        var (side, isImmediate) = ((Side)_random.Next(2), _random.Next(100) < 15);
        var order = new BookCommand(id, default, _random.Next(1, 100), _random.Next(100), isImmediate ? BookAction.Immediate : BookAction.Submit, side);
        Apply(Priced(order, ticksAway: isImmediate ? -_random.Next(3) : 1 + (int)Exponential(MeanTicksAway)));
        if (!isImmediate && _random.Next(100) < 20)
        {
            _changes.Enqueue((id, BookAction.Replace), now += Exponential(MeanOrdersBetweenChanges));
        }

        if (!isImmediate && _random.Next(100) < 95)
        {
            _changes.Enqueue((id, BookAction.Cancel), now + Exponential(MeanOrdersBetweenChanges));
        }
    }

    private void ChangeDue(double now)
    {
        while (_changes.TryPeek(out var change, out var due) && due <= now)
        {
            _changes.Dequeue();
            if (_book.System.Find(change.Id) is { } order)
            {
                var command = new BookCommand(order.Id, order.Price, order.Quantity, order.Account, change.Action, order.Side);
                Apply(change.Action == BookAction.Cancel ? command
                    : _random.Next(2) == 0 ? command with { Quantity = _random.Next(1, 100) }
                    : Priced(command, ticksAway: 1 + (int)Exponential(MeanTicksAway)));
            }
        }
    }

    private void Apply(BookCommand command)
    {
        _book.Apply(command);
        _commands.Add(command);
    }

    private double Exponential(double mean) => -mean * Math.Log(1 - _random.NextDouble());

    private BookCommand Priced(BookCommand order, int ticksAway) =>
        order with { Price = BookWork.Tick * (_middle + (order.Side == Side.Buy ? -ticksAway : ticksAway)) };
}
