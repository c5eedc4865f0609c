using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Wire;

internal enum MessageKind : byte
{
    Unknown,
    Book,
    Trades,
    Definition,
    Snapshot,
    Reset,
    Heartbeat,

    /// <summary>Statistics, status, single orders and the like. They matter only where they end an event.</summary>
    Other,

    /// <summary>A snapshot of single orders, which travels on a snapshot feed.</summary>
    OrderSnapshot,
}

/// <summary>What the decoder needs to know of one template of CME's schema, in any version from 5 to 13.</summary>
/// <param name="Kind">What its messages say.</param>
/// <param name="BlockLength">The shortest block that holds the fields read.</param>
/// <param name="EventOffset">Where MatchEventIndicator is; negative where there is none.</param>
/// <param name="EntryLength">The shortest entry of its first group that holds the fields read.</param>
/// <param name="HasSevenDecimals">Whether its prices have exponent -7 rather than -9. This follows the template, not the version.</param>
/// <param name="HasLongSizes">Whether its sizes have 64 bits.</param>
internal readonly record struct Template(
    MessageKind Kind, byte BlockLength, sbyte EventOffset, byte EntryLength = 0, bool HasSevenDecimals = false, bool HasLongSizes = false)
{
    /// <summary>A price on the wire that overflows when given nine decimals.</summary>
    public static Price Overflow => new(long.MaxValue);

    private const int Count = 71;

    private static readonly Table ById = DescribeAll();

    /// <summary>Where the fields that follow an entry's price and size begin.</summary>
    public byte SizeEnd { get; } = HasLongSizes ? (byte)16 : (byte)12;

    public byte NanosPerUnit { get; } = HasSevenDecimals ? (byte)100 : (byte)1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref readonly Template Of(int id) => ref Unsafe.Add(ref Unsafe.AsRef(in ById[0]), (uint)id < Count ? (uint)id : 0);

    /// <summary>Whether a mantissa is under 2 to the 56th, so that it is neither null nor near overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsUsual(long mantissa) => (ulong)((mantissa >> 56) + 1) <= 1;

    /// <summary>The size that follows an entry's price, as an <see cref="int"/> or a <see cref="long"/>; zero for null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long ReadSize<TSize>(ReadOnlySpan<byte> entry)
    {
        var size = typeof(TSize) == typeof(long) ? Unchecked.Read<long>(entry, 8) : Unchecked.Read<int>(entry, 8);
        return size == (typeof(TSize) == typeof(long) ? -1 : int.MaxValue) ? 0 : size;
    }

    public long ReadSize(ReadOnlySpan<byte> entry) => HasLongSizes ? ReadSize<long>(entry) : ReadSize<int>(entry);

    /// <summary>The price that the bytes start with, before any display factor.</summary>
    public Price ReadPrice(ReadOnlySpan<byte> bytes) => Unchecked.Read<long>(bytes, 0) switch
    {
        long.MaxValue => Price.None,
        var mantissa => IsUsual(mantissa) || Int128.Abs((Int128)mantissa * NanosPerUnit) < long.MaxValue ? new Price(mantissa * NanosPerUnit) : Overflow,
    };

    private static Table DescribeAll()
    {
        var table = default(Table);
        for (var id = 0; id < Count; id++)
        {
            table[id] = Describe(id);
        }

        return table;
    }

    private static Template Describe(int id) => id switch
    {
        32 or 46 => new(MessageKind.Book, 9, 8, EntryLength: 27, HasSevenDecimals: id == 32),
        64 => new(MessageKind.Book, 9, 8, EntryLength: 31, HasLongSizes: true),
        42 or 48 => new(MessageKind.Trades, 9, 8, EntryLength: 26, HasSevenDecimals: id == 42),
        65 => new(MessageKind.Trades, 9, 8, EntryLength: 34, HasLongSizes: true),
        38 or 52 => new(MessageKind.Snapshot, 24, -1, EntryLength: 22, HasSevenDecimals: id == 38),
        69 => new(MessageKind.Snapshot, 24, -1, EntryLength: 23, HasLongSizes: true),
        27 or 54 => Definition(displayFactorOffset: 99, id == 27),
        29 or 56 => Definition(displayFactorOffset: 102, id == 29),
        41 or 55 => Definition(displayFactorOffset: 127, id == 41),
        57 or 58 => Definition(displayFactorOffset: 94),
        63 => Definition(displayFactorOffset: 97),
        4 => new(MessageKind.Reset, 9, 8),
        12 => new(MessageKind.Heartbeat, 0, -1),
        30 => Other(eventOffset: 26),
        39 => Other(eventOffset: 31),
        60 => Other(eventOffset: 20),
        (>= 33 and <= 37) or 43 or 47 or (>= 49 and <= 51) or 62 or 66 or 67 => Other(eventOffset: 8),
        15 or 16 or 61 or 68 => Other(eventOffset: -1),
        44 or 53 or 59 => new(MessageKind.OrderSnapshot, 0, -1),
        _ => new(MessageKind.Unknown, 0, -1),
    };

    /// <summary>DisplayFactor is the last field read, so it lies in the last eight bytes of <see cref="BlockLength"/>.</summary>
    private static Template Definition(int displayFactorOffset, bool hasSevenDecimals = false) =>
        new(MessageKind.Definition, (byte)(displayFactorOffset + sizeof(long)), EventOffset: 0, HasSevenDecimals: hasSevenDecimals);

    private static Template Other(sbyte eventOffset) => new(MessageKind.Other, (byte)(eventOffset + 1), eventOffset);

    /// <summary>Unlike an array, this lies at a fixed address, and a native build fills it at compile time.</summary>
    [InlineArray(Count)]
    private struct Table
    {
        private Template _first;
    }
}
