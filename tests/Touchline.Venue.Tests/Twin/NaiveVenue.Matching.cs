using Touchline.Market;

namespace Touchline.Venue.Tests;

// Continuous matching.
internal sealed partial class NaiveVenue
{
    /// <summary>One side of a book in order of priority.</summary>
    public List<NaiveOrder> Queue(int book, Side side)
    {
        var queue = _orders.FindAll(order => order.Terms.Book == book && order.Terms.Side == side && order.Arrival != 0);
        queue.Sort((one, other) => (Rank(one), one.Arrival).CompareTo((Rank(other), other.Arrival)));
        return queue;

        long Rank(NaiveOrder order) => order.Terms.Price.IsNone ? long.MinValue : order.Terms.Price.Nanos * (side == Side.Buy ? -1 : 1);
    }

    private static bool Accepts(OrderRequest order, Price price) =>
        order.Price.IsNone || order.Price == price || (order.Price > price == (order.Side == Side.Buy));

    private List<NaiveOrder> Crossed(NaiveOrder order) =>
        Queue(order.Terms.Book, order.Terms.Side == Side.Buy ? Side.Sell : Side.Buy)
            .FindAll(contra => Accepts(order.Terms, contra.Terms.Price));

    private void Enter(NaiveOrder order)
    {
        var (book, terms) = (books[order.Terms.Book], order.Terms);
        if (terms.IsStop)
        {
            var market = book.Last ?? book.Reference ?? terms.StopPrice;
            order.StopRises = terms.Type == OrderType.StopLimit && terms.StopPrice != market
                ? terms.StopPrice > market
                : terms.Side == Side.Buy;
        }
        else if (book.Phase == Phase.Open)
        {
            RunStops(book, Execute(book, order));
        }
        else
        {
            Rest(order);
        }
    }

    /// <summary>Returns the prices traded at.</summary>
    private List<Price> Execute(NaiveBook book, NaiveOrder order)
    {
        List<Price> prices = [];
        if (order.Terms.Type == OrderType.MarketToLimit)
        {
            TakePrice(order, Crossed(order).FirstOrDefault()?.Terms.Price);
        }

        if (order.Terms is { TimeInForce: TimeInForce.Fok, Quantity: > 0 } && !WouldFill(book, order))
        {
            Cancel(order, Cause.FillOrKill);
        }

        prices.AddRange(Match(book, order));
        if (order.Terms.Quantity > 0)
        {
            Finish(book, order, hasTraded: prices.Count > 0);
        }

        PullQuotes(book);
        return prices;
    }

    private IEnumerable<Price> Match(NaiveBook book, NaiveOrder order)
    {
        while (order.Terms.Quantity > 0
            && Crossed(order).FindAll(contra => !(order.Terms.IsPostOnly && contra.Terms.IsPostOnly)) is [var first, ..] queue)
        {
            var sharers = book.Terms.Algorithm == Algorithm.ProRata
                ? queue.FindAll(contra => contra.Terms.Price == first.Terms.Price)
                : [first];
            if (sharers.Find(contra => IsSelfMatch(order, contra)) is { } own)
            {
                Cancel(accounts[order.Terms.Account].SelfMatch == SelfMatch.CancelResting ? own : order, Cause.SelfMatch);
                continue;
            }

            foreach (var (contra, share) in sharers.Zip(Shares(order.Terms.Quantity, sharers)).Where(each => each.Second > 0))
            {
                yield return Trade(book, order, contra, contra.Terms.Price, share);
            }
        }
    }

    private static int[] Shares(int quantity, List<NaiveOrder> sharers)
    {
        var total = sharers.Sum(order => order.Shown);
        var shares = sharers.Select(order => Math.Min(quantity, total) * order.Shown / total).ToArray();
        while (shares.Sum() < Math.Min(quantity, total))
        {
            shares[Enumerable.Range(0, shares.Length).First(at => shares[at] < sharers[at].Shown)]++;
        }

        return shares;
    }

    /// <summary>Tries the order on a copy of the venue.</summary>
    private bool WouldFill(NaiveBook book, NaiveOrder order)
    {
        var trial = new NaiveVenue(exchange, capacity, accounts, books, tradeDate) { _arrivals = _arrivals };
        trial._orders.AddRange(_orders.Select(each => new NaiveOrder { Terms = each.Terms, Arrival = each.Arrival, Shown = each.Shown }));
        _ = trial.Match(new NaiveBook(book.Number, book.Terms, Price.None), trial._orders[_orders.IndexOf(order)]).ToList();
        return trial.Events.Where(each => each.Type == VenueEventType.Trade).Sum(trade => trade.Quantity) == order.Terms.Quantity;
    }

    private void Finish(NaiveBook book, NaiveOrder order, bool hasTraded)
    {
        var postOnly = Crossed(order).FirstOrDefault()?.Terms.Price;
        var adjusted = postOnly + (order.Terms.Side == Side.Buy ? -book.Terms.Tick : book.Terms.Tick);
        var cause = order.Terms.IsImmediate ? Cause.ImmediateOrCancel
            : adjusted is null ? Cause.None
            : order.Terms.Type == OrderType.PostOnlyReject ? Cause.PostOnlyReject
            : CheckPrice(book.Number, adjusted.Value) == Cause.None ? Cause.None
            : Cause.NoRoomToAdjust;
        if (cause != Cause.None)
        {
            Cancel(order, cause);
            return;
        }

        if (adjusted is not null)
        {
            order.Terms.Price = adjusted.Value;
            Report(VenueEventType.Repriced, order, Cause.PostOnlyAdjust);
        }

        Rest(order);
        book.Reference = !hasTraded && book.Reference is { } reference && Accepts(order.Terms, reference)
            ? order.Terms.Price
            : book.Reference;
    }

    private void TakePrice(NaiveOrder order, Price? price)
    {
        if (price is null)
        {
            Cancel(order, Cause.NoMarket);
            return;
        }

        (order.Terms.Type, order.Terms.Price) = (OrderType.Limit, price.Value);
        Report(VenueEventType.Repriced, order, Cause.MarketToLimit);
    }

    private void Rest(NaiveOrder order) =>
        (order.Arrival, order.Shown) = (++_arrivals, Math.Min(order.Terms.Quantity, order.Terms.Display > 0
            ? order.Terms.Display
            : int.MaxValue));

    private Price Trade(NaiveBook book, NaiveOrder order, NaiveOrder contra, Price price, int quantity)
    {
        foreach (var party in new[] { order, contra })
        {
            (party.Terms.Quantity, party.Shown) = (party.Terms.Quantity - quantity, party.Shown - quantity);
            CountFill(party.Terms, quantity);
            if (party is { Arrival: not 0, Shown: 0 })
            {
                Rest(party);
            }
        }

        _orders.RemoveAll(each => each.Terms.Quantity == 0);
        var trade = About(VenueEventType.Trade, order.Terms) with { Number = ++_trades, Price = price, Quantity = quantity, Phase = book.Phase };
        Emit(trade with { Remaining = order.Terms.Quantity, ContraId = contra.Terms.Id, ContraAccount = contra.Terms.Account, ContraRemaining = contra.Terms.Quantity });
        if (exchange == Exchange.Nfx && !book.HasOpened)
        {
            Report(VenueEventType.Opening, book, price);
        }

        (book.HasOpened, book.Last, book.Reference) = (true, price, price);
        return price;
    }
}
