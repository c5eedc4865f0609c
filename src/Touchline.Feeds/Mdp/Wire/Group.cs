using System.Runtime.CompilerServices;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>A repeating group: a header that starts with the length of an entry and ends with their number, then the entries.</summary>
/// <remarks>Only bytes that <see cref="Fits"/> has passed make one.</remarks>
internal readonly ref struct Group
{
    public const int HeaderLength = 3;
    public const int OrderHeaderLength = 8;

    private readonly ReadOnlySpan<byte> _entries;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Group(ReadOnlySpan<byte> bytes, int headerLength = HeaderLength)
    {
        _entries = Unchecked.From(bytes, headerLength);
        EntryLength = Unchecked.Read<ushort>(bytes, 0);
        Count = Unchecked.Read<byte>(bytes, headerLength - 1);
    }

    public int EntryLength { get; }

    public int Count { get; }

    public ReadOnlySpan<byte> Entries
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unchecked.Slice(_entries, 0, Count * EntryLength);
    }

    /// <summary>What follows the group in its message.</summary>
    public ReadOnlySpan<byte> Rest => _entries[(Count * EntryLength)..];

    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unchecked.Slice(_entries, index * EntryLength, EntryLength);
    }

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
