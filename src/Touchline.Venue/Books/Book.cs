using Touchline.Market;

namespace Touchline.Venue.Books;

/// <summary>What the market sees at one price.</summary>
internal readonly record struct DepthLevel(Price Price, long Quantity, int Orders);

/// <summary>One contract's orders. Once the book is closed, the object and its number go to the next contract.</summary>
internal sealed class Book(int number, OrderStore orders, LevelStore levels)
{
    private readonly Ladder[] _ladders =
        [.. Enumerable.Range(0, (int)LadderKind.None).Select(kind => new Ladder(number, (LadderKind)kind, orders, levels))];

    private BookTerms _terms;

    public int Number => number;

    public string Name { get; private set; } = "";

    public ref readonly BookTerms Terms => ref _terms;

    public Phase Phase { get; set; }

    public Price LastPrice { get; set; }

    public ReadOnlySpan<Ladder> Ladders => _ladders;

    public bool HasBidOrOffer => FirstInLine(Side.Buy) != 0 || FirstInLine(Side.Sell) != 0;

    public Ladder this[LadderKind kind] => _ladders[(int)kind];

    /// <summary>One side's orders other than post-only ones.</summary>
    public Ladder Limits(Side side) => _ladders[(int)LadderKind.Bids + (int)side];

    public Ladder PostOnly(Side side) => _ladders[(int)LadderKind.PostOnlyBids + (int)side];

    public void Reset(string name, in BookTerms terms, Phase phase)
    {
        (Name, _terms, Phase, LastPrice) = (name, terms, phase, Price.None);
        foreach (var ladder in _ladders)
        {
            ladder.TickBits = (int)long.Log2(terms.Tick.Nanos);
        }
    }

    /// <summary>The slot of one side's order with the best price and the earliest time; zero for none.</summary>
    public int FirstInLine(Side side)
    {
        var (limit, postOnly) = (Limits(side).First, PostOnly(side).First);
        return postOnly == 0 || (limit != 0 && ComparePriority(orders[limit], orders[postOnly]) < 0) ? limit : postOnly;
    }

    /// <summary>The top of one side, whose price is none when the side is empty.</summary>
    public DepthLevel Best(Side side)
    {
        var best = new DepthLevel(Price.None, 0, 0);
        Depth(side, new Span<DepthLevel>(ref best));
        return best;
    }

    /// <summary>Fills a span with one side's best levels and returns how many there are. Icebergs count as what they show.</summary>
    public int Depth(Side side, Span<DepthLevel> depth)
    {
        var (limits, postOnly) = (Limits(side), PostOnly(side));
        var limit = limits.Best.Price.IsNone ? limits.Behind(limits.Best) : limits.Best;
        var (posted, count) = (postOnly.Best, 0);
        for (; count < depth.Length && limit.Count + posted.Count > 0; count++)
        {
            var one = limit.Key >= posted.Key ? limit : default;
            var other = posted.Key >= limit.Key ? posted : default;
            depth[count] = new DepthLevel(one.Count > 0 ? one.Price : other.Price, one.Shown + other.Shown, one.Count + other.Count);
            limit = one.Count > 0 ? limits.Behind(limit) : limit;
            posted = other.Count > 0 ? postOnly.Behind(posted) : posted;
        }

        return count;
    }

    /// <summary>
    /// Copies of the bids and then the offers, each in order of priority, and then of the waiting stops in order of entry.
    /// </summary>
    public IEnumerable<Order> Resting()
    {
        var byPriority = Comparer<Order>.Create((one, other) => ComparePriority(one, other));
        return OrdersIn(LadderKind.Bids, LadderKind.PostOnlyBids).Order(byPriority)
            .Concat(OrdersIn(LadderKind.Offers, LadderKind.PostOnlyOffers).Order(byPriority))
            .Concat(OrdersIn(LadderKind.FallingStops, LadderKind.RisingStops).OrderBy(order => order.Confirmation));
    }

    private static int ComparePriority(in Order one, in Order other) => one.Terms.Price == other.Terms.Price
        ? one.Arrival.CompareTo(other.Arrival)
        : ComparePrices(one.Terms.Side, one.Terms.Price, other.Terms.Price);

    private static int ComparePrices(Side side, Price one, Price other) =>
        side == Side.Sell || one.IsNone || other.IsNone ? one.CompareTo(other) : other.CompareTo(one);

    private IEnumerable<Order> OrdersIn(params LadderKind[] kinds)
    {
        foreach (var kind in kinds)
        {
            for (var slot = this[kind].First; slot != 0; slot = this[kind].After(slot))
            {
                yield return orders[slot];
            }
        }
    }
}
