namespace Touchline.Engine.Storage;

/// <summary>A list that grows without waking the collector. Growth ends every reference to its items.</summary>
internal sealed class NativeList<T>
    where T : unmanaged
{
    private NativeArray<T> _items;

    ~NativeList() => _items.Free();

    public int Count { get; private set; }

    public Span<T> Items => _items.Span[..Count];

    public void Add(in T item) => Insert(Count, item);

    public void Insert(int at, in T item)
    {
        Resize(Count + 1);
        Items[at..^1].CopyTo(Items[(at + 1)..]);
        Items[at] = item;
    }

    public void RemoveAt(int at)
    {
        Items[(at + 1)..].CopyTo(Items[at..]);
        Count--;
    }

    public void RemoveFirst(int count)
    {
        Items[count..].CopyTo(Items);
        Count -= count;
    }

    /// <summary>New items are zero.</summary>
    public void Resize(int count)
    {
        if (count > _items.Length)
        {
            _items.Resize(Math.Max(count, Math.Max(8, 2 * _items.Length)));
        }

        _items.Span[Math.Min(Count, count)..count].Clear();
        Count = count;
    }
}
