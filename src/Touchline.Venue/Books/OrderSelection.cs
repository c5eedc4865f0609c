using System.Runtime.InteropServices;

namespace Touchline.Venue.Books;

/// <summary>A reusable list of orders, given back in order of entry so that no event depends on where an order is stored.</summary>
internal sealed class OrderSelection(OrderStore orders)
{
    private readonly List<long> _confirmations = new(orders.Capacity);
    private readonly List<int> _slots = new(orders.Capacity);

    public void Add(int slot)
    {
        _confirmations.Add(orders[slot].Confirmation);
        _slots.Add(slot);
    }

    /// <summary>Empties the list. The slots are good until the next <see cref="Add"/>.</summary>
    public ReadOnlySpan<int> TakeInEntryOrder()
    {
        var slots = CollectionsMarshal.AsSpan(_slots);
        CollectionsMarshal.AsSpan(_confirmations).Sort(slots);
        _confirmations.Clear();
        _slots.Clear();
        return slots;
    }
}
