using System.Numerics;
using Touchline.Market;

namespace Touchline.Venue.Books;

/// <summary>Every working order, in slots made at the start, found by id or by whose quote it is.</summary>
internal sealed class OrderStore(int capacity)
{
    private readonly Order[] _orders = new Order[capacity + 1];
    private readonly QueueLinks[] _links = new QueueLinks[capacity + 1];
    private readonly int[] _buckets = new int[BitOperations.RoundUpToPowerOf2((uint)capacity)];
    private int _firstFree;

    public int Capacity => capacity;

    public int Count { get; private set; }

    /// <summary>The highest slot that was ever used. A free slot has no quantity.</summary>
    public int LastSlot { get; private set; }

    public bool IsFull => Count == capacity;

    /// <summary>The slot of every quote. Only the store changes it.</summary>
    public Dictionary<(int Account, int Book, Side Side), int> Quotes { get; } = new(capacity);

    public ref Order this[int slot] => ref _orders[slot];

    public ref QueueLinks Links(int slot) => ref _links[slot];

    /// <summary>The slot of a working order; zero for none.</summary>
    public int Find(long id)
    {
        var slot = Bucket(id);

        // A cancel or replace goes on to need the whole order and its links. Asked for together, they cost one wait for memory.
        Cache.Fetch(in _orders[slot].Terms.Side);
        Cache.Fetch(in _orders[slot].Ladder);
        Cache.Fetch(in _links[slot]);
        while (slot != 0 && _orders[slot].Terms.Id != id)
        {
            slot = _orders[slot].NextInBucket;
        }

        return slot;
    }

    /// <summary>The slot of an account's quote on one side of a book; zero for none.</summary>
    public int FindQuote(int account, int book, Side side) => Quotes.GetValueOrDefault((account, book, side));

    public int Add(in OrderRequest terms, long confirmation)
    {
        var slot = _firstFree == 0 ? ++LastSlot : _firstFree;
        ref var order = ref _orders[slot];
        ref var bucket = ref Bucket(terms.Id);
        _firstFree = order.NextInBucket;
        order.Terms.Assign(terms);
        order.Confirmation = confirmation;
        order.Ladder = LadderKind.None;
        order.NextInBucket = bucket;
        bucket = slot;
        Count++;
        if (terms.IsQuote)
        {
            Quotes[(terms.Account, terms.Book, terms.Side)] = slot;
        }

        return slot;
    }

    public void Release(int slot)
    {
        ref var order = ref _orders[slot];
        ref var link = ref Bucket(order.Terms.Id);
        while (link != slot)
        {
            link = ref _orders[link].NextInBucket;
        }

        link = order.NextInBucket;
        order.Terms.Quantity = 0;
        order.NextInBucket = _firstFree;
        _firstFree = slot;
        Count--;
        if (order.Terms.IsQuote)
        {
            Quotes.Remove((order.Terms.Account, order.Terms.Book, order.Terms.Side));
        }
    }

    // Hosts count their ids upwards. Folding, unlike mixing, keeps such neighbours in one cache line.
    private ref int Bucket(long id) => ref _buckets[(int)(id ^ (id >> 20) ^ (id >> 40)) & (_buckets.Length - 1)];
}
