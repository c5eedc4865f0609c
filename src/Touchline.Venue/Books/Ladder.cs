using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Venue.Books;

/// <summary>The ladders of a book. Post-only orders have their own, so that another post-only order passes over them for nothing.</summary>
internal enum LadderKind : byte
{
    Bids,
    Offers,
    PostOnlyBids,
    PostOnlyOffers,

    /// <summary>Stops that a trade at or below their stop price triggers.</summary>
    FallingStops,

    /// <summary>Stops that a trade at or above their stop price triggers.</summary>
    RisingStops,
    None,
}

/// <summary>Price levels linked from the best to the worst, each a queue in order of arrival.</summary>
internal sealed class Ladder(int book, LadderKind kind, OrderStore orders, LevelStore store)
{
    private readonly int _number = (book * (int)LadderKind.None) + (int)kind + 1;
    private readonly long _sign = kind is LadderKind.Bids or LadderKind.PostOnlyBids or LadderKind.FallingStops ? 1 : -1;
    private readonly Level[] _levels = store.All;
    private LevelTree _tree = new(store.All);
    private int _best;

    /// <summary>The low bits that no two prices on the tick differ in alone.</summary>
    public int TickBits { get; set; }

    /// <summary>The best level. That of an empty ladder has no orders and no price.</summary>
    public ref readonly Level Best => ref _levels[_best];

    /// <summary>The slot of the order that is first in line; zero when the ladder is empty.</summary>
    public int First => Best.First;

    /// <summary>The next worse level, which has no orders past the end.</summary>
    public ref readonly Level Behind(in Level level) => ref _levels[level.Worse];

    /// <summary>The next better level, which has no orders past the end.</summary>
    public ref readonly Level Ahead(in Level level) => ref _levels[level.Better];

    /// <summary>The slot of the order that is next in line after another; zero for none.</summary>
    public int After(int slot) => orders.Links(slot).Next is not 0 and var next ? next : Behind(_levels[orders[slot].Level]).First;

    /// <summary>Whether the best level is as good as a price, or better. Any level is as good as no price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Meets(Price price) => _best != 0 && (price.IsNone || Best.Key >= price.Nanos * _sign);

    public void Append(int slot, Price price)
    {
        var key = price.IsNone ? long.MaxValue : price.Nanos * _sign;
        ref var hint = ref store.Hint(_number, key >> TickBits);
        if (_levels[hint].Key != key || _levels[hint].Owner != _number)
        {
            hint = FindOrAdd(key, price);
        }

        ref var level = ref _levels[hint];
        ref var order = ref orders[slot];
        (order.Ladder, order.Level) = (kind, hint);
        orders.Links(slot) = new QueueLinks { Previous = level.Last };
        orders.Links(level.Last).Next = slot;
        level.First |= slot & IfZero(level.Last);
        level.Last = slot;
        level.Count++;
        level.Quantity += order.Terms.Quantity;
        level.Shown += order.Shown;
    }

    public void Remove(int slot)
    {
        var (previous, next) = (orders.Links(slot).Previous, orders.Links(slot).Next);
        ref var order = ref orders[slot];
        ref var level = ref _levels[order.Level];
        (orders.Links(previous).Next, orders.Links(next).Previous) = (next, previous);
        level.First ^= (level.First ^ next) & IfZero(previous);
        level.Last ^= (level.Last ^ previous) & IfZero(next);
        level.Quantity -= order.Terms.Quantity;
        level.Shown -= order.Shown;
        order.Ladder = LadderKind.None;
        if (--level.Count == 0)
        {
            Delete(order.Level);
        }
    }

    /// <summary>Changes an order's size where it stands.</summary>
    public void Resize(ref Order order, int quantity, int shown)
    {
        ref var level = ref _levels[order.Level];
        level.Quantity += quantity - order.Terms.Quantity;
        level.Shown += shown - order.Shown;
        order.Terms.Quantity = quantity;
        order.Shown = shown;
    }

    /// <summary>
    /// All ones for slot zero, otherwise none. Whether an order is at the end of its queue cannot be predicted, so queues are linked
    /// without branches. Slot zero's own links are written and never read.
    /// </summary>
    private static int IfZero(int slot) => (slot - 1) >> 31;

    private int FindOrAdd(long key, Price price)
    {
        var (index, better, worse) = _tree.Search(key);
        if (index == 0)
        {
            index = store.Add(key, price, _number);
            _tree.Insert(index);
            Link(better, index);
            Link(index, worse);
        }

        return index;
    }

    private void Delete(int index)
    {
        Link(_levels[index].Better, _levels[index].Worse);
        _tree.Delete(index);
        store.Release(index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link(int better, int worse)
    {
        (better == 0 ? ref _best : ref _levels[better].Worse) = worse;
        if (worse != 0)
        {
            _levels[worse].Better = better;
        }
    }
}
