using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Touchline.Venue.Matching;

/// <summary>Writes values as their bytes, so a change to any saved struct needs a new version of the snapshot.</summary>
internal readonly struct SnapshotWriter(IBufferWriter<byte> destination)
{
    public void Write<T>(in T value)
        where T : unmanaged => destination.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public void WriteAll<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Write(values.Length);
        destination.Write(MemoryMarshal.AsBytes(values));
    }

    public void WriteText(string text) => WriteAll(text.AsSpan());
}

/// <summary>Reads what a <see cref="SnapshotWriter"/> wrote.</summary>
internal ref struct SnapshotReader(ReadOnlySpan<byte> source)
{
    private ReadOnlySpan<byte> _rest = source;

    public static void RequireRoom(bool hasRoom)
    {
        if (!hasRoom)
        {
            throw new InvalidDataException("The snapshot holds more than the capacity of these order books.");
        }
    }

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public T[] ReadAll<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Take((long)Read<int>() * Unsafe.SizeOf<T>())).ToArray();

    public string ReadText() => new(ReadAll<char>());

    private ReadOnlySpan<byte> Take(long length)
    {
        if (length < 0 || length > _rest.Length)
        {
            throw new InvalidDataException("The snapshot of the order books is cut short.");
        }

        var taken = _rest[..(int)length];
        _rest = _rest[(int)length..];
        return taken;
    }
}
