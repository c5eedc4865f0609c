using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Wire;

/// <summary>MDUpdateAction. In a trade summary, a change is a correction and a deletion is a bust.</summary>
internal enum EntryAction : byte
{
    New = 0,
    Change = 1,
    Delete = 2,
    DeleteThru = 3,
    DeleteFrom = 4,
    Overlay = 5,
}

/// <summary>MDEntryType.</summary>
internal enum EntrySide : byte
{
    Bid = (byte)'0',
    Offer = (byte)'1',
    ImpliedBid = (byte)'E',
    ImpliedOffer = (byte)'F',
}

/// <summary>The fields of a book entry that follow its price and size.</summary>
internal readonly ref struct BookEntry(ReadOnlySpan<byte> fields)
{
    /// <summary>The entry type that empties both sides of one instrument's book.</summary>
    public const EntrySide BookReset = (EntrySide)'J';

    private readonly ReadOnlySpan<byte> _fields = fields;

    public int SecurityId => Unchecked.Read<int>(_fields, 0);

    public uint RptSeq => Unchecked.Read<uint>(_fields, 4);

    public byte Level => Unchecked.Read<byte>(_fields, 12);

    public EntryAction Action => (EntryAction)Unchecked.Read<byte>(_fields, 13);

    public EntrySide Side => (EntrySide)Unchecked.Read<byte>(_fields, 14);
}

/// <summary>One price level of a trade summary.</summary>
/// <param name="SecurityId">What traded.</param>
/// <param name="Orders">How many of the summary's order entries are this level's.</param>
/// <param name="HasAggressor">Whether the first of them is the incoming order. An auction has none.</param>
/// <param name="Action">New for a trade, change for a correction, delete for a bust.</param>
/// <param name="TradeId">Zero where there is none.</param>
internal readonly record struct TradeEntry(int SecurityId, int Orders, bool HasAggressor, EntryAction Action, uint TradeId)
{
    /// <summary>The shortest order entry: an id and a quantity.</summary>
    public const int OrderLength = 12;

    private const int FirstVersionWithTradeId = 7;

    public static TradeEntry Read(ReadOnlySpan<byte> entry, in Template template, int version)
    {
        var fields = entry[template.SizeEnd..];
        var (tradeIdAt, aggressorAt) = template.HasLongSizes ? (12, 16) : (14, 12);
        var hasTradeId = version >= FirstVersionWithTradeId && fields.Length >= tradeIdAt + sizeof(uint);
        var tradeId = hasTradeId ? BinaryPrimitives.ReadUInt32LittleEndian(fields[tradeIdAt..]) : 0;
        var orders = BinaryPrimitives.ReadInt32LittleEndian(fields[8..]);
        return new TradeEntry(
            BinaryPrimitives.ReadInt32LittleEndian(fields),
            orders is < 0 or int.MaxValue ? 0 : orders,
            HasAggressor: fields[aggressorAt] is 1 or 2,
            (EntryAction)fields[aggressorAt + 1],
            tradeId == uint.MaxValue && !template.HasLongSizes ? 0 : tradeId);
    }

    public static int OrderQuantity(ReadOnlySpan<byte> order) => BinaryPrimitives.ReadInt32LittleEndian(order[8..]);
}

/// <summary>The start of a snapshot's block.</summary>
/// <param name="LastPacket">The last incremental packet that the snapshot reflects, wholly or in part.</param>
/// <param name="Books">How many snapshots make up one loop of the feed.</param>
/// <param name="SecurityId">Whose book it is.</param>
/// <param name="RptSeq">The number of the instrument's last entry that it reflects; zero on a feed that numbers none.</param>
/// <param name="TransactTime">The time of the instrument's last event that it reflects.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct SnapshotBlock(uint LastPacket, uint Books, int SecurityId, uint RptSeq, Timestamp TransactTime)
{
    public static SnapshotBlock Of(Message message) => MemoryMarshal.Read<SnapshotBlock>(message.Body);

    /// <summary>An entry as the change that puts it into an empty book.</summary>
    public static BookChange ReadEntry(ReadOnlySpan<byte> entry, in Template template) => new(
        (EntrySide)entry[template.EntryLength - 1],
        EntryAction.Overlay,
        Level: entry[template.SizeEnd + sizeof(int)],
        template.ReadPrice(entry),
        template.ReadSize(entry));
}

/// <summary>A change to one price level, counted from 1 at the top. The price is before any display factor.</summary>
internal readonly record struct BookChange(EntrySide Side, EntryAction Action, byte Level, Price Price, long Size);
