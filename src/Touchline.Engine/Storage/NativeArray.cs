using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Touchline.Engine.Storage;

/// <summary>An array outside the managed heap, so that a window grows without waking the collector. Its owner frees it.</summary>
internal unsafe struct NativeArray<T>
    where T : unmanaged
{
    private T* _items;

    public NativeArray(int length) => Resize(length);

    public int Length { get; private set; }

    /// <summary>An item. Release builds check no bounds here.</summary>
    public readonly ref T this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert((nuint)index < (nuint)Length, "The index is out of bounds.");
            return ref _items[index];
        }
    }

    public readonly Span<T> Span => new(_items, Length);

    /// <summary>Keeps the items and ends every reference to them. New items hold anything, and take no memory until written.</summary>
    public void Resize(int length)
    {
        _items = (T*)NativeMemory.Realloc(_items, (nuint)length * (nuint)sizeof(T));
        Length = length;
    }

    public void Free()
    {
        NativeMemory.Free(_items);
        this = default;
    }
}
