namespace Touchline.Engine.Windows;

/// <summary>
/// Large blocks that another thread has allocated and paged in, so that a window grows without a page fault on the engine's thread.
/// One thread refills it and one takes from it, and neither waits. It is empty until it is first refilled.
/// </summary>
internal sealed unsafe class BlockReserve
{
    /// <summary>4 MiB, or about 130,000 samples.</summary>
    public const int Capacity = 1024;

    private readonly nint[] _blocks = new nint[Capacity];
    private long _added, _taken;

    ~BlockReserve() => Free();

    /// <summary>How often it has run out, so that the engine's thread had to allocate a block itself.</summary>
    public long Misses { get; private set; }

    public void Refill()
    {
        while (_added - Volatile.Read(ref _taken) < Capacity)
        {
            _blocks[_added % Capacity] = (nint)SampleBlock.Allocate(SampleBlock.LargeLength);
            Volatile.Write(ref _added, _added + 1);
        }
    }

    /// <summary>A block that is now the caller's to free.</summary>
    public SampleBlock* Take()
    {
        if (_taken == Volatile.Read(ref _added))
        {
            Misses += _taken > 0 ? 1 : 0;
            return SampleBlock.Allocate(SampleBlock.LargeLength);
        }

        var block = (SampleBlock*)_blocks[_taken % Capacity];
        Volatile.Write(ref _taken, _taken + 1);
        return block;
    }

    /// <summary>Frees the blocks that have not been taken. Call it on the taking thread, or once that has ended.</summary>
    public void Free()
    {
        while (_taken < _added)
        {
            SampleBlock.FreeCircle(Take());
        }
    }
}
