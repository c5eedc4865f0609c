using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>Instrument definitions, field by field in the order of CME's schema. What a tick source cannot know is empty or null.</summary>
internal static class DefinitionMessages
{
    public const int SymbolLength = 20;
    public const byte NoSettlementPrice = 0x80;

    private const byte BookDepth = 10;

    /// <summary>Writes a definition. On the definitions feed, <paramref name="total"/> is the number in one loop.</summary>
    public static void Definition(
        this PacketWriter packet,
        TemplateFamily family,
        Timestamp time,
        ushort channel,
        in InstrumentDefinition definition,
        int? total = null,
        bool isDeletion = false)
    {
        var isSpot = family.HasLongSizes;
        var events = definition.Expiry == default ? 0 : 1;
        var groupsLength = ((isSpot ? 5 : 4) * Group.HeaderLength) + (events * DefinitionMessage.EventLength) + DefinitionMessage.FeedTypeLength;
        var fields = packet.Append(time, family.Definition, family.Version, blockLength: isSpot ? 337 : 216, groupsLength);
        WriteIdentity(ref fields, time, channel, definition, total, isDeletion);
        if (isSpot)
        {
            WriteSpotTerms(ref fields, family.Mantissa(definition.DisplayFactor));
        }
        else
        {
            WriteFutureTerms(ref fields, family.Mantissa(definition.DisplayFactor));
        }

        fields.Group(DefinitionMessage.EventLength, events);
        if (events > 0)
        {
            fields.UInt8(DefinitionMessage.LastEligibleTradeDate);
            fields.Time(definition.Expiry);
        }

        fields.Group(DefinitionMessage.FeedTypeLength, count: 1);
        fields.Text("GBX"u8, 3);
        fields.UInt8(BookDepth);
        fields.Group(entryLength: 4, count: 0); // NoInstAttrib
        fields.Group(entryLength: isSpot ? 9 : 5, count: 0); // NoLotTypeRules
        if (isSpot)
        {
            fields.Group(entryLength: 18, count: 0); // NoTradingSessions
        }
    }

    private static void WriteIdentity(ref FieldWriter fields, Timestamp time, ushort channel, in InstrumentDefinition definition, int? total, bool isDeletion)
    {
        var symbol = definition.Symbol;
        fields.UInt8(0); // MatchEventIndicator
        fields.UInt32((uint?)total ?? uint.MaxValue);
        fields.UInt8((byte)(isDeletion ? 'D' : 'A')); // SecurityUpdateAction
        fields.Time(time);
        fields.UInt8((byte)TradingStatus.ReadyToTrade);
        fields.UInt16(channel);
        fields.Skip(18); // Segment, product, exchange, group and asset
        fields.Text(symbol.Utf8, SymbolLength);
        fields.Int32(definition.SecurityId);
    }

    private static void WriteFutureTerms(ref FieldWriter fields, long displayFactor)
    {
        fields.Text("FUT"u8, 6);
        fields.Skip(6); // CFICode
        fields.NullUnsigned(5); // MaturityMonthYear
        fields.Skip(6); // Currencies
        WriteMatching(ref fields, displayFactor);
        fields.NullUnsigned(3); // Fractional display
        fields.Skip(30); // UnitOfMeasure
        fields.NullPrices(2); // UnitOfMeasureQty, TradingReferencePrice
        fields.UInt8(NoSettlementPrice);
        fields.NullInt32(); // OpenInterestQty
        fields.NullInt32(); // ClearedVolume
        fields.NullPrices(3); // Limits and price variation
        fields.NullInt32(); // DecayQuantity
        fields.NullUnsigned(2); // DecayStartDate
        fields.NullInt32(); // OriginalContractSize
        fields.NullInt32(); // ContractMultiplier
        fields.UInt8((byte)sbyte.MaxValue); // ContractMultiplierUnit
        fields.UInt8((byte)sbyte.MaxValue); // FlowScheduleType
        fields.NullPrices(1); // MinPriceIncrementAmount
        fields.UInt8((byte)'N'); // UserDefinedInstrument
        fields.NullUnsigned(2); // TradingReferenceDate
    }

    private static void WriteSpotTerms(ref FieldWriter fields, long displayFactor)
    {
        fields.Text("FXSPOT"u8, 6);
        fields.Skip(15); // CFICode and currencies
        WriteMatching(ref fields, displayFactor);
        fields.UInt8(Price.MaxDecimals); // PricePrecision
        fields.Skip(30); // UnitOfMeasure
        fields.NullPrices(4); // UnitOfMeasureQty, limits and price variation
        fields.UInt8((byte)'N'); // UserDefinedInstrument
        fields.Skip(119); // Names, fixing, quote life and discretion
        fields.NullUnsigned(13); // InstrumentGUID, MaturityMonthYear
        fields.Skip(8); // SettlementLocale
        fields.NullPrices(1); // AltMinPriceIncrement
        fields.NullUnsigned(4); // AltMinQuoteLife
        fields.NullPrices(2); // Constraints
    }

    private static void WriteMatching(ref FieldWriter fields, long displayFactor)
    {
        fields.UInt8((byte)'F'); // MatchAlgorithm: first in, first out
        fields.UInt32(1); // MinTradeVol
        fields.UInt32(int.MaxValue); // MaxTradeVol
        fields.Int64(1); // MinPriceIncrement: any price may follow.
        fields.Int64(displayFactor);
    }
}
