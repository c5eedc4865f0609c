using System.Runtime.CompilerServices;
using Touchline.Market;
using Touchline.Venue.Books;

namespace Touchline.Venue.Matching;

/// <summary>Hears of each trade once it is reported, while both orders still exist. It must not change a book.</summary>
internal interface ITradeObserver
{
    void OnTrade(Book book, in OrderRequest order, in OrderRequest contra, Price price, int quantity);
}

/// <summary>What can happen to an order. Each step keeps its ladder, its account and the events in agreement.</summary>
internal sealed class Executions(OrderStore orders, AccountTable accounts, EventStream events)
{
    public ITradeObserver? Observer { get; set; }

    /// <summary>Confirms an order, which is then in no ladder yet, and returns its slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Accept(Book book, in OrderRequest terms)
    {
        var slot = orders.Add(terms, ++events.Last.Confirmations);
        accounts[terms.Account].Working += terms.Quantity * book.Terms.Lots;
        events.Emit(VenueEventType.Accepted, orders[slot]);
        return slot;
    }

    /// <summary>Puts an order at the back of the queue at its price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Rest(Book book, int slot)
    {
        ref var order = ref orders[slot];
        order.Shown = order.Terms.Slice;
        order.Arrival = ++events.Last.Arrivals;
        var ladder = order.Terms.IsPostOnly ? book.PostOnly(order.Terms.Side) : book.Limits(order.Terms.Side);
        ladder.Append(slot, order.Terms.Price);
    }

    /// <summary>Gives an order new terms. One that loses its place is left in no ladder, to be entered again.</summary>
    public void Amend(Book book, int slot, in OrderRequest terms, bool keepsPlace)
    {
        ref var order = ref orders[slot];
        accounts[terms.Account].Working += (terms.Quantity - order.Terms.Quantity) * book.Terms.Lots;
        if (keepsPlace)
        {
            book[order.Ladder].Resize(ref order, terms.Quantity, Math.Min(order.Shown, terms.Slice));
        }
        else
        {
            book[order.Ladder].Remove(slot);
        }

        order.Terms.Assign(terms);
        events.Emit(VenueEventType.Replaced, order);
    }

    public void Cancel(Book book, int slot, Cause cause)
    {
        ref var order = ref orders[slot];
        if (order.Ladder != LadderKind.None)
        {
            book[order.Ladder].Remove(slot);
        }

        accounts[order.Terms.Account].Working -= order.Terms.Quantity * book.Terms.Lots;
        events.Emit(VenueEventType.Cancelled, order, cause);
        orders.Release(slot);
    }

    /// <summary>Trades two orders. One that is filled is released, and has no quantity left.</summary>
    public void Trade(Book book, int slot, int contraSlot, Price price, int quantity)
    {
        Reduce(book, slot, quantity);
        Reduce(book, contraSlot, quantity);
        ref readonly var order = ref orders[slot].Terms;
        ref readonly var contra = ref orders[contraSlot].Terms;
        ref var trade = ref events.Draft(VenueEventType.Trade, order);
        (trade.Number, trade.Price, trade.Quantity, trade.Phase) = (++events.Last.Trades, price, quantity, book.Phase);
        (trade.Remaining, trade.ContraRemaining) = (order.Quantity, contra.Quantity);
        (trade.ContraId, trade.ContraAccount) = (contra.Id, contra.Account);
        events.Emit();
        Observer?.OnTrade(book, order, contra, price, quantity);
        book.LastPrice = price;
        ReleaseIfFilled(slot);
        ReleaseIfFilled(contraSlot);
    }

    private void Reduce(Book book, int slot, int quantity)
    {
        ref var order = ref orders[slot];
        ref var account = ref accounts[order.Terms.Account];
        account.Working -= quantity * book.Terms.Lots;
        account.TradedToday += quantity * book.Terms.Lots;
        if (order.Ladder == LadderKind.None)
        {
            order.Terms.Quantity -= quantity;
        }
        else if (quantity < order.Shown)
        {
            book[order.Ladder].Resize(ref order, order.Terms.Quantity - quantity, order.Shown - quantity);
        }
        else
        {
            book[order.Ladder].Remove(slot);
            order.Terms.Quantity -= quantity;
            if (order.Terms.Quantity > 0)
            {
                // An iceberg's next slice joins the back of the queue (NFX Chapter IV, Section 4(a)(vi)).
                Rest(book, slot);
            }
        }
    }

    private void ReleaseIfFilled(int slot)
    {
        if (orders[slot].Terms.Quantity == 0)
        {
            orders.Release(slot);
        }
    }
}
