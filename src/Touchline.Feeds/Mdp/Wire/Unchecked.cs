using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>
/// Reads without checking bounds, for the fields that <see cref="Packet.IsWellFormed"/> has placed within the packet already. MDP 3.0 is
/// little-endian, as is every processor that this runs on.
/// </summary>
internal static class Unchecked
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Read<T>(ReadOnlySpan<byte> bytes, int offset)
        where T : unmanaged => Unsafe.ReadUnaligned<T>(ref Unsafe.Add(ref MemoryMarshal.GetReference(bytes), (uint)offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> bytes, int start, int length) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref MemoryMarshal.GetReference(bytes), (uint)start), length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> From(ReadOnlySpan<byte> bytes, int start) => Slice(bytes, start, bytes.Length - start);
}
