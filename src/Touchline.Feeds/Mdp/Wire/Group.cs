using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>A repeating group: a header that starts with the length of an entry and ends with their number, then the entries.</summary>
internal readonly ref struct Group
{
    public const int HeaderLength = 3;
    public const int OrderHeaderLength = 8;

    private readonly ReadOnlySpan<byte> _entries;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Group(ReadOnlySpan<byte> bytes, int headerLength = HeaderLength)
    {
        _entries = bytes[headerLength..];
        EntryLength = BinaryPrimitives.ReadUInt16LittleEndian(bytes);
        Count = bytes[headerLength - 1];
    }

    public int EntryLength { get; }

    public int Count { get; }

    /// <summary>What follows the group in its message.</summary>
    public ReadOnlySpan<byte> Rest => _entries[(Count * EntryLength)..];

    public ReadOnlySpan<byte> this[int index] => _entries.Slice(index * EntryLength, EntryLength);

    /// <summary>Whether the bytes start with a whole group whose entries, if it has any, are at least this long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Fits(ReadOnlySpan<byte> bytes, int entryLength, int headerLength = HeaderLength)
    {
        if (bytes.Length < headerLength)
        {
            return false;
        }

        var group = new Group(bytes, headerLength);
        return (group.EntryLength >= entryLength || group.Count == 0) && group.Count * group.EntryLength <= group._entries.Length;
    }
}
