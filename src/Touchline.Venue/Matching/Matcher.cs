using System.Runtime.CompilerServices;
using Touchline.Venue.Books;

namespace Touchline.Venue.Matching;

/// <summary>Trades an incoming order with the other side of its book, best price first and at the resting orders' prices.</summary>
internal sealed class Matcher(OrderStore orders, AccountTable accounts, Executions executions)
{
    /// <summary>Matches an order that is in no ladder. True when lots remain that may rest; otherwise the order is gone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Match(Book book, int slot) =>
        (!orders[slot].Terms.IsImmediate && NextContra(book, orders[slot].Terms) == 0) || Sweep(book, slot);

    private bool Sweep(Book book, int slot)
    {
        ref readonly var order = ref orders[slot].Terms;
        if (order.TimeInForce == TimeInForce.Fok && !CanFill(book, order))
        {
            executions.Cancel(book, slot, Cause.FillOrKill);
        }

        while (order.Quantity > 0 && NextContra(book, order) is not 0 and var contra)
        {
            if (book.Terms.Algorithm == Algorithm.ProRata)
            {
                MatchProRata(book, slot);
            }
            else if (IsSelfMatch(order, contra))
            {
                PreventSelfMatch(book, slot, contra);
            }
            else
            {
                executions.Trade(book, slot, contra, orders[contra].Terms.Price, Math.Min(order.Quantity, orders[contra].Shown));
            }
        }

        if (order.IsImmediate && order.Quantity > 0)
        {
            executions.Cancel(book, slot, Cause.ImmediateOrCancel);
        }

        return order.Quantity > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextContra(Book book, in OrderRequest order)
    {
        var side = order.Side.Opposite();
        var limits = book.Limits(side);

        // A post-only order matches limit orders alone (Nadex Rule 5.10(b)).
        return !order.IsPostOnly && book.PostOnly(side).Meets(order.Price) ? book.FirstInLine(side)
            : limits.Meets(order.Price) ? limits.First
            : 0;
    }

    /// <summary>
    /// Shares an order over the best level by size, rounding down (NFX Chapter IV, Section 5(b)(ii)). Odd lots go by time.
    /// </summary>
    private void MatchProRata(Book book, int slot)
    {
        ref readonly var order = ref orders[slot].Terms;
        var level = book.Limits(order.Side.Opposite()).Best;
        var quantity = Math.Min(order.Quantity, level.Shown);
        var oddLots = quantity;
        for (var contra = level.First; contra != 0; contra = orders.Links(contra).Next)
        {
            if (IsSelfMatch(order, contra))
            {
                PreventSelfMatch(book, slot, contra);
                return;
            }

            oddLots -= quantity * orders[contra].Shown / level.Shown;
        }

        // The count stops short of the slices that icebergs add behind.
        for (var (contra, left) = (level.First, level.Count); left > 0; left--)
        {
            var (next, shown) = (orders.Links(contra).Next, orders[contra].Shown);
            var share = quantity * shown / level.Shown;
            var odd = Math.Min(oddLots, shown - share);
            oddLots -= odd;
            if (share + odd > 0)
            {
                executions.Trade(book, slot, contra, level.Price, (int)(share + odd));
            }

            contra = next;
        }
    }

    private bool IsSelfMatch(in OrderRequest order, int contra) =>
        accounts[order.Account].Terms.SelfMatch != SelfMatch.Allow && accounts.AreAffiliated(order.Account, orders[contra].Terms.Account);

    private void PreventSelfMatch(Book book, int slot, int contra) => executions.Cancel(
        book, accounts[orders[slot].Terms.Account].Terms.SelfMatch == SelfMatch.CancelResting ? contra : slot, Cause.SelfMatch);

    private bool CanFill(Book book, in OrderRequest order) =>
        Available(book, book.Limits(order.Side.Opposite()), order) + Available(book, book.PostOnly(order.Side.Opposite()), order)
        >= order.Quantity;

    /// <summary>The lots of a ladder that an order could take, counted until there are enough.</summary>
    private long Available(Book book, Ladder ladder, in OrderRequest order)
    {
        var selfMatch = accounts[order.Account].Terms.SelfMatch;
        long available = 0;
        for (var level = ladder.Best;
            level.Count > 0 && available < order.Quantity && order.Reaches(level.Price);
            level = ladder.Behind(level))
        {
            long shownAhead = 0, own = 0;
            for (var contra = selfMatch == SelfMatch.Allow ? 0 : level.First; contra != 0; contra = orders.Links(contra).Next)
            {
                if (!IsSelfMatch(order, contra))
                {
                    shownAhead += orders[contra].Shown;
                }
                else if (selfMatch == SelfMatch.CancelResting)
                {
                    own += orders[contra].Terms.Quantity;
                }
                else
                {
                    return available + (book.Terms.Algorithm == Algorithm.ProRata ? 0 : shownAhead);
                }
            }

            available += level.Quantity - own;
        }

        return available;
    }
}
