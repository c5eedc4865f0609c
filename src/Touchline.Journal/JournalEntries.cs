using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Journal.Log;

namespace Touchline.Journal;

/// <summary>The records of the engine's journal. Each holds a run of <see cref="JournalEntries{T}"/>.</summary>
internal static class EngineRecords
{
    public const byte Inputs = 1, Events = 2;

    public static LogContent Content { get; } = new("engine", Version: 1, NextSeq);

    /// <summary>The <c>seq</c> of the event that follows a record of events.</summary>
    private static long? NextSeq(byte kind, ReadOnlySpan<byte> payload)
    {
        long? next = null;
        while (kind == Events && JournalEntries<EngineEvent>.TryTake(ref payload, out var stored))
        {
            next = stored.Seq + 1;
        }

        return next;
    }
}

/// <summary>
/// Gathers inputs or events for one record. Most of their words are zero, so each is stored as a 16-bit mask and then only
/// the words that the mask names.
/// </summary>
internal struct JournalEntries<T>(int capacity)
    where T : unmanaged
{
    private readonly byte[] _bytes = new byte[capacity * MaxSize];
    private int _length;

    public readonly ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _length);

    public readonly bool IsFull => _length > _bytes.Length - MaxSize;

    private static int MaxSize => sizeof(ushort) + Unsafe.SizeOf<T>();

    /// <summary>Takes the first entry from a record's payload. It fails at the end, or where the entry is malformed.</summary>
    public static bool TryTake(ref ReadOnlySpan<byte> payload, out T entry)
    {
        entry = default;
        var words = MemoryMarshal.Cast<T, ulong>(new Span<T>(ref entry));
        if (!MemoryMarshal.TryRead(payload, out ushort mask)
            || mask >> words.Length != 0
            || payload.Length < sizeof(ushort) + (BitOperations.PopCount(mask) * sizeof(ulong)))
        {
            return false;
        }

        payload = payload[sizeof(ushort)..];
        for (uint left = mask; left != 0; left &= left - 1)
        {
            words[BitOperations.TrailingZeroCount(left)] = MemoryMarshal.Read<ulong>(payload);
            payload = payload[sizeof(ulong)..];
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in T entry)
    {
        var words = MemoryMarshal.Cast<T, ulong>(new ReadOnlySpan<T>(in entry));
        var room = _bytes.AsSpan(_length, MaxSize);
        var stored = MemoryMarshal.Cast<byte, ulong>(room[sizeof(ushort)..]);
        var (mask, count) = (0, 0);
        for (var i = 0; i < words.Length; i++)
        {
            // Without a branch: a zero is stored too, and then overwritten.
            var present = words[i] != 0 ? 1 : 0;
            stored[count] = words[i];
            mask |= present << i;
            count += present;
        }

        MemoryMarshal.Write(room, (ushort)mask);
        _length += sizeof(ushort) + (count * sizeof(ulong));
    }

    public void Clear() => _length = 0;
}
