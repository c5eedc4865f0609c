using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>Trade summaries, book updates and snapshots, field by field in the order of CME's schema.</summary>
internal static class MarketMessages
{
    private const int RefreshBlockLength = 11;
    private const int GroupHeadersLength = Group.HeaderLength + Group.OrderHeaderLength;
    private const byte LastTradeOfEvent = 0x81;
    private const byte LastQuoteOfEvent = 0x84;

    /// <summary>Writes a trade summary. <paramref name="fills"/> holds the quantity of each order that traded, level after level.</summary>
    public static void Trades(
        this PacketWriter packet,
        TemplateFamily family,
        Timestamp time,
        ReadOnlySpan<TradeToSend> trades,
        ReadOnlySpan<int> fills = default,
        bool endOfEvent = true,
        bool isResent = false)
    {
        const int FillLength = 16;
        var entryLength = family.HasLongSizes ? 40 : 32;
        var groupsLength = GroupHeadersLength + (trades.Length * entryLength) + (fills.Length * FillLength);
        var fields = packet.Append(time, family.Trades, family.Version, RefreshBlockLength, groupsLength);
        WriteRefreshBlock(ref fields, time, endOfEvent ? LastTradeOfEvent : default, isResent);
        fields.Group(entryLength, trades.Length);
        foreach (ref readonly var trade in trades)
        {
            WriteTrade(ref fields, family, trade);
        }

        fields.Group(FillLength, fills.Length, Group.OrderHeaderLength);
        foreach (var quantity in fills)
        {
            fields.Skip(8); // OrderID: zero is anonymous.
            fields.Int32(quantity);
            fields.Skip(4);
        }
    }

    public static void Book(
        this PacketWriter packet, TemplateFamily family, Timestamp time, ReadOnlySpan<LevelToSend> levels, bool endOfEvent = true, bool isResent = false)
    {
        const int EntryLength = 32;
        var fields = packet.Append(time, family.Book, family.Version, RefreshBlockLength, GroupHeadersLength + (levels.Length * EntryLength));
        WriteRefreshBlock(ref fields, time, endOfEvent ? LastQuoteOfEvent : default, isResent);
        fields.Group(EntryLength, levels.Length);
        foreach (ref readonly var level in levels)
        {
            fields.Int64(family.Mantissa(level.Price));
            fields.Size(family, level.Size, optional: true);
            fields.Int32(level.SecurityId);
            fields.UInt32(level.RptSeq);
            fields.NullInt32(); // NumberOfOrders
            fields.UInt8(level.Level);
            fields.UInt8((byte)level.Action);
            fields.UInt8((byte)level.Side);
            fields.Skip(family.HasLongSizes ? 1 : 5);
        }

        fields.Group(entryLength: 24, count: 0, Group.OrderHeaderLength);
    }

    /// <summary>
    /// Writes one book of a loop of <paramref name="books"/>, as it stood after its event at <paramref name="time"/> and no later than the
    /// end of the incremental packet <paramref name="lastPacket"/>.
    /// </summary>
    public static void Snapshot(
        this PacketWriter packet,
        TemplateFamily family,
        Timestamp time,
        uint lastPacket,
        int books,
        int securityId,
        uint rptSeq,
        ReadOnlySpan<LevelToSend> levels)
    {
        var entryLength = family.HasLongSizes ? 23 : 22;
        var groupLength = Group.HeaderLength + (levels.Length * entryLength);
        var fields = packet.Append(time, family.Snapshot, family.Version, blockLength: 59, groupLength);
        fields.UInt32(lastPacket);
        fields.Int32(books);
        fields.Int32(securityId);
        fields.UInt32(rptSeq);
        fields.Time(time); // TransactTime
        fields.Time(time); // LastUpdateTime
        fields.UInt16((ushort)(time.UnixNanos / Timestamp.NanosPerDay));
        fields.UInt8((byte)TradingStatus.ReadyToTrade);
        fields.NullPrices(3); // Limits and price variation
        fields.Group(entryLength, levels.Length);
        foreach (ref readonly var level in levels)
        {
            WriteSnapshotLevel(ref fields, family, level);
        }
    }

    /// <summary>Writes a change of one instrument's trading state, as a whole event.</summary>
    public static void SecurityStatus(this PacketWriter packet, TemplateFamily family, Timestamp time, int securityId, TradingStatus status)
    {
        var fields = packet.Append(time, template: 30, family.Version, blockLength: 30);
        fields.Time(time);
        fields.Skip(12); // SecurityGroup, Asset
        fields.Int32(securityId);
        fields.UInt16((ushort)(time.UnixNanos / Timestamp.NanosPerDay));
        fields.UInt8(Message.EndOfEvent);
        fields.UInt8((byte)status);
    }

    private static void WriteRefreshBlock(ref FieldWriter fields, Timestamp time, byte matchEvent, bool isResent)
    {
        fields.Time(time);
        fields.UInt8((byte)(matchEvent | (isResent ? Message.Resent : 0)));
        fields.Skip(2);
    }

    private static void WriteTrade(ref FieldWriter fields, TemplateFamily family, in TradeToSend trade)
    {
        const byte NoAggressor = 0;
        fields.Int64(family.Mantissa(trade.Price));
        fields.Size(family, trade.Size, optional: false);
        fields.Int32(trade.SecurityId);
        fields.UInt32(trade.RptSeq);
        fields.Int32(trade.Orders);
        if (family.HasLongSizes)
        {
            fields.UInt32(trade.TradeId);
            fields.UInt8(NoAggressor);
            fields.UInt8((byte)trade.Action);
            fields.Skip(6);
        }
        else
        {
            fields.UInt8(NoAggressor);
            fields.UInt8((byte)trade.Action);
            fields.UInt32(trade.TradeId == 0 ? uint.MaxValue : trade.TradeId);
            fields.Skip(2);
        }
    }

    private static void WriteSnapshotLevel(ref FieldWriter fields, TemplateFamily family, in LevelToSend level)
    {
        fields.Int64(family.Mantissa(level.Price));
        fields.Size(family, level.Size, optional: true);
        fields.NullInt32(); // NumberOfOrders
        fields.UInt8(level.Level);
        if (family.HasLongSizes)
        {
            fields.NullUnsigned(1); // OpenCloseSettlFlag
        }
        else
        {
            fields.NullUnsigned(3); // TradingReferenceDate, OpenCloseSettlFlag
            fields.UInt8(DefinitionMessages.NoSettlementPrice);
        }

        fields.UInt8((byte)level.Side);
    }
}
