using System.Numerics;
using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Venue.Books;

/// <summary>Every working order, in slots made at the start, found by id or by whose quote it is.</summary>
internal sealed class OrderStore(int capacity)
{
    /// <summary>Each order in a chain before the one wanted costs a wait for memory, so most buckets are kept empty.</summary>
    private const int BucketsPerOrder = 8;

    private readonly Order[] _orders = new Order[capacity + 1];
    private readonly QueueLinks[] _links = new QueueLinks[capacity + 1];
    private readonly int[] _buckets = new int[BitOperations.RoundUpToPowerOf2((uint)capacity)];
    private int _firstFree;

    // Linear hashing: only as many buckets are in use as the most orders so far have needed, so a thin book's stay in the cache. The mask
    // covers them all. A bucket that is not yet in use is still merged with the one that lacks its highest bit.
    private int _bucketsInUse = 1, _mask;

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(in OrderRequest terms, long confirmation)
    {
        var slot = _firstFree == 0 ? Grow() : _firstFree;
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Bucket(long id)
    {
        // Without a branch, which could not be predicted.
        var at = (int)(id ^ (id >> 20) ^ (id >> 40)) & _mask;
        return ref _buckets[at & (_mask >> ((_bucketsInUse - 1 - at) >>> 31))];
    }

    /// <summary>Takes a slot that was never used, and splits a few buckets for it, so that no order waits for a whole rehash.</summary>
    private int Grow()
    {
        for (var split = 0; split < BucketsPerOrder && _bucketsInUse < _buckets.Length; split++)
        {
            _mask = _bucketsInUse > _mask ? (2 * _mask) + 1 : _mask;
            ref var merged = ref _buckets[_bucketsInUse++ & (_mask >> 1)];
            var slot = merged;
            for (merged = 0; slot != 0;)
            {
                ref var order = ref _orders[slot];
                ref var bucket = ref Bucket(order.Terms.Id);
                (bucket, order.NextInBucket, slot) = (slot, bucket, order.NextInBucket);
            }
        }

        return ++LastSlot;
    }
}
