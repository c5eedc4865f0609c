using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Encode;

/// <summary>CME's own schema files vouch for the encoder, so that it and the decoder cannot share a mistake.</summary>
public sealed class SchemaTests
{
    private const string First = "NoMDEntries[0].", Second = "NoMDEntries[1].";

    private static readonly Timestamp Time = new(1_587_407_340_123_456_789);
    private static readonly TemplateFamily[] All = [TemplateFamily.Exponent7, TemplateFamily.Exponent9, TemplateFamily.LongSizes];

    public static TheoryData<int> Families => [0, 1, 2];

    [TheoryNeeding(Needs.Data), MemberData(nameof(Families))]
    public void A_trade_summary_follows_the_schema(int family) => AssertFields(
        packet => packet.Trades(
            All[family],
            Time,
            [new(77, Price.Parse("-37.63"), 5, TradeId: 901, Orders: 2, RptSeq: 12), new(78, Price.Parse("0.0000001"), 1, EntryAction.Delete)],
            fills: [3, 2]),
        $"Message=MDIncrementalRefreshTradeSummary{new[] { "42", "48", "LongQty65" }[family]} TransactTime={Time.UnixNanos} MatchEventIndicator=129",
        Under(First, "MDEntryPx=-37.63 MDEntrySize=5 SecurityID=77 RptSeq=12 NumberOfOrders=2 MDUpdateAction=New MDTradeEntryID=901"),
        Under(Second, $"MDEntryPx=0.0000001 SecurityID=78 MDUpdateAction=Delete MDTradeEntryID={(family == 2 ? "0" : "null")}"),
        "NoOrderIDEntries[0].LastQty=3 NoOrderIDEntries[1].LastQty=2");

    [TheoryNeeding(Needs.Data), MemberData(nameof(Families))]
    public void A_book_update_follows_the_schema(int family) => AssertFields(
        packet => packet.Book(
            All[family],
            Time,
            [
                new(77, EntrySide.Bid, 3, EntryAction.Overlay, Price.Parse("1.38723"), 9, 40),
                new(77, EntrySide.Offer, 1, EntryAction.DeleteThru, Price.None, 0),
            ]),
        $"Message=MDIncrementalRefreshBook{new[] { "32", "46", "LongQty64" }[family]} TransactTime={Time.UnixNanos} MatchEventIndicator=132",
        Under(First, "MDEntryPx=1.38723 MDEntrySize=9 SecurityID=77 RptSeq=40 NumberOfOrders=null MDPriceLevel=3 MDUpdateAction=Overlay MDEntryType=Bid"),
        Under(Second, "MDEntryPx=null MDEntrySize=null MDUpdateAction=DeleteThru MDEntryType=Offer"));

    [TheoryNeeding(Needs.Data), MemberData(nameof(Families))]
    public void A_snapshot_follows_the_schema(int family) => AssertFields(
        packet => packet.Snapshot(All[family], Time, 500, books: 4, 77, rptSeq: 41, [new(77, EntrySide.Offer, 2, EntryAction.New, Price.Parse("20.5"), 6)]),
        $"Message=SnapshotFullRefresh{new[] { "38", "52", "LongQty69" }[family]} LastMsgSeqNumProcessed=500 TotNumReports=4 SecurityID=77 RptSeq=41",
        $"TransactTime={Time.UnixNanos} TradeDate=18372 HighLimitPrice=null MaxPriceVariation=null",
        Under(First, "MDEntryPx=20.5 MDEntrySize=6 MDPriceLevel=2 OpenCloseSettlFlag=null MDEntryType=Offer"));

    [TheoryNeeding(Needs.Data), MemberData(nameof(Families))]
    public void A_definition_follows_the_schema(int family) => AssertFields(
        packet => packet.Definition(All[family], Time, 382, new InstrumentDefinition(0, 77, new Symbol("CLM0-CLN0"), Time.AddNanos(5), Price.Parse("0.01"))),
        $"Message=MDInstrumentDefinition{new[] { "Future27", "Future54", "FX63" }[family]} SecurityUpdateAction=Add TotNumReports=null ApplID=382",
        "Symbol=CLM0-CLN0 SecurityID=77 DisplayFactor=0.01 MatchAlgorithm=F UserDefinedInstrument=N MaturityMonthYear=null HighLimitPrice=null",
        family == 2 ? "InstrumentGUID=null AltMinQuoteLife=null MaxBidAskConstraint=null" : "FlowScheduleType=null TradingReferenceDate=null",
        $"NoEvents[0].EventType=LastEligibleTradeDate NoEvents[0].EventTime={Time.UnixNanos + 5} NoMDFeedTypes[0].MDFeedType=GBX");

    [FactNeeding(Needs.Data)]
    public void The_administrative_messages_follow_the_schema()
    {
        AssertFields(packet => packet.Heartbeat(Time), "Message=AdminHeartbeat12");
        AssertFields(packet => packet.ChannelReset(Time, 382), $"Message=ChannelReset4 TransactTime={Time.UnixNanos} {First}ApplID=382");
        AssertFields(
            packet => packet.SecurityStatus(All[1], Time, 77, TradingStatus.PreOpen), "Message=SecurityStatus30 SecurityID=77 SecurityTradingStatus=PreOpen");
        AssertFields(packet => packet.Login(Time), "Message=AdminLogin15 HeartBtInt=30");
        AssertFields(packet => packet.Logout(Time, "Done"), "Message=AdminLogout16 Text=Done");
    }

    private static string Under(string prefix, string fields) => string.Join(' ', fields.Split(' ').Select(field => prefix + field));

    private static void AssertFields(Action<PacketWriter> write, params string[] expected)
    {
        byte[] bytes = [];
        var packet = new PacketWriter(sent => bytes = sent.ToArray());
        write(packet);
        packet.Flush();

        var fields = SchemaReader.Read(bytes);
        var wanted = expected.SelectMany(line => line.Split(' ')).ToArray();
        Assert.Equal(wanted, wanted.Select(field => field.Split('=')[0]).Select(name => $"{name}={fields[name]}"));
        Assert.Equal((1u, Time.UnixNanos), (BitConverter.ToUInt32(bytes), BitConverter.ToInt64(bytes, 4)));
    }
}
