using System.Runtime.InteropServices;

namespace Touchline.Engine.Storage;

/// <summary>Saves a plain struct as its bytes. A change to the layout of one that is saved needs a new version of the snapshot.</summary>
internal static class Stored
{
    public static void WriteValue<T>(this BinaryWriter writer, in T value)
        where T : unmanaged => writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public static T ReadValue<T>(this BinaryReader reader)
        where T : unmanaged
    {
        T value = default;
        reader.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }
}
