using Touchline.Engine;
using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using Touchline.Market.Events;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

public class TradeTests
{
    /// <summary>Where the first entry's AggressorSide is, in a packet that starts with a summary of 32-bit sizes.</summary>
    private const int AggressorOffset = 12 + 10 + 11 + 3 + 24;

    private readonly Listener _feed = new();
    private readonly Listener _fills = new(Listener.Usual with { CountFills = true });

    [Fact]
    public void Each_price_level_is_a_trade_at_once()
    {
        _feed.A(Summary(1, [Level(10, 3, orders: 3), Level(-11, 1, orders: 2)], [3, 2, 1, 1, 1], isLast: false));

        Assert.Equal("10x3, -11", _feed.News());
    }

    [Fact]
    public void Busts_and_corrections_carry_the_id_of_their_trade_in_every_family()
    {
        foreach (var family in new[] { TemplateFamily.Exponent7, TemplateFamily.Exponent9, TemplateFamily.LongSizes })
        {
            TradeToSend[] entries =
            [
                Level(10, 1) with { TradeId = 5 },
                Level(11, 1) with { TradeId = 5, Action = EntryAction.Change },
                Level(11, 1) with { TradeId = 5, Action = EntryAction.Delete },
            ];
            var feed = new Listener().A(Build(1, 1, (packet, at) => packet.Trades(family, at, entries)));

            Assert.Equal("10, correction of 5 at 11, bust of 5 at 11", feed.News());
            Assert.Equal(5, feed.Inputs[1].Tick.TradeId);
        }
    }

    [Fact]
    public void Before_version_7_the_bytes_of_a_trade_id_are_padding()
    {
        _feed.A(Build(1, 1, (packet, at) => packet.Trades(TemplateFamily.Exponent7 with { Version = 6 }, at, [Level(10, 1) with { TradeId = 5 }])));

        Assert.Equal((InputKind.Tick, 0), (_feed.Inputs[1].Kind, _feed.Inputs[1].Tick.TradeId));
    }

    [Fact]
    public void An_impossible_trade_leaves_a_gap()
    {
        var (overlaid, unpriced) = (Level(2, 1) with { Action = EntryAction.Overlay }, Level(3, 1) with { Price = Price.None });

        _feed.A(Summary(1, [Level(1, -1), overlaid, unpriced, Level(4, 1)], []));

        Assert.Equal("flag #0 1-1, flag #0 1-1, flag #0 1-1, 4", _feed.News());
        Assert.Equal(3, _feed[FeedCounter.BadEntries]);
    }

    [Theory]
    [InlineData(true, 5, new[] { 5, 3, 2 }, "10x3, 10x2")]
    [InlineData(true, 5, new[] { 5, 3 }, "10x3, 10x2")]
    [InlineData(true, 5, new[] { 5 }, "10x5")]
    [InlineData(false, 5, new[] { 3, 2 }, "10x3, 10x2")]
    [InlineData(false, 4, new[] { 3, 1, 1, 1, 1, 1 }, "10x3, 10")]
    [InlineData(false, 5, new int[0], "10x5")]
    public void A_level_is_split_into_fills_that_add_up_to_it(bool hasAggressor, int size, int[] orders, string fills)
    {
        var summary = Summary(1, [Level(10, size, orders.Length)], orders).With(AggressorOffset, (byte)(hasAggressor ? 1 : 0));

        Assert.Equal(fills, _fills.A(summary).News());
    }

    [Fact]
    public void The_orders_of_a_summary_may_come_in_later_packets()
    {
        _fills.A(Summary(1, [Level(10, 3, orders: 3)], [], isLast: false), Summary(2, [Level(11, 2, orders: 3)], [3, 2], isLast: false));

        Assert.Equal("10x2", _fills.News());
        Assert.Equal("10, 11, 11", _fills.A(Summary(3, [], [1, 2, 1, 1])).News());
    }

    [Fact]
    public void A_level_whose_orders_are_lost_still_counts_and_is_flagged()
    {
        _fills.A(Summary(1, [Level(10, 3, orders: 3)], [], isLast: false), Summary(3, [], [1])).Drain();

        Assert.Equal("10x3, gap 2+1, flag 1-1", _fills.News());
    }

    [Fact]
    public void A_bust_is_not_split_and_its_orders_are_not_another_levels()
    {
        _fills.A(Summary(1, [Level(10, 9, orders: 2) with { Action = EntryAction.Delete, TradeId = 4 }, Level(11, 2, orders: 3)], [9, 9, 2, 1, 1]));

        Assert.Equal("flag #0 1-1, bust of 4 at 10, 11, 11", _fills.News());
    }

    [Fact]
    public void A_partial_bust_leaves_the_rest_of_its_trade_standing()
    {
        _feed.A(Summary(1, [Level(10, 12) with { TradeId = 4 }], []), Bust(2, size: 1), Bust(3, size: 10), Bust(4, size: 1));

        Assert.Equal("10x12, correction of 4 at 10, correction of 4 at 10, bust of 4 at 10", _feed.News());
        Assert.Equal([12, 11, 1, 1], _feed.Inputs.Where(input => input.Kind == InputKind.Tick).Select(input => input.Tick.Size));
        Assert.Equal(2, _feed[FeedCounter.PartialBusts]);
    }

    [Fact]
    public void A_partial_bust_of_counted_fills_flags_and_removes_none()
    {
        _fills.A(Summary(1, [Level(10, 2, orders: 3) with { TradeId = 4 }], [2, 1, 1]), Bust(2, size: 1), Bust(3, size: 1));

        Assert.Equal("10, 10, flag #0 1-1, bust of 4 at 10", _fills.News());
    }

    [Theory]
    [InlineData(4, true)]
    [InlineData(77, false)]
    public void A_doubtful_bust_flags_only_a_window_that_holds_its_trade(uint id, bool isFlagged)
    {
        _feed.A(Definition(1, "CLM0"), Summary(2, [.. Enumerable.Range(1, 30).Select(each => Level(10, 2) with { TradeId = (uint)each })], []));
        var next = _feed.Restarted().A(Summary(3, [Level(10, 1) with { Action = EntryAction.Delete, TradeId = id }], []), Heartbeat(4, 1000));

        var (engine, values) = (new TickEngine(Rules.Standard, new EngineOptions { Underlyings = ["CL"] }), new Values([]));
        _feed.Inputs.Concat(next.Inputs).ToList().ForEach(input => engine.Apply(input, ref values));

        Assert.Equal(isFlagged, Assert.Single(values.All).Flags.HasFlag(IndexWarnings.Gap));
    }

    [Fact]
    public void A_resent_trade_counts_once()
    {
        _feed.A(Summary(1, [Level(10, 1) with { TradeId = 4 }], []), Reset(2, time: 2), Resent(3, id: 4), Resent(4, id: 5), Resent(5, id: 5));

        Assert.Equal("10, reset, flag #0 4-4, 10", _feed.News());
        Assert.Equal(3, _feed[FeedCounter.ResentEntries]);
    }

    [Fact]
    public void A_resent_trade_that_an_earlier_process_may_have_counted_only_flags() =>
        Assert.Equal("flag #0 2-2", _feed.A(Summary(1, [Level(10, 1) with { TradeId = 4 }], [])).Restarted().A(Resent(2, id: 4)).News());

    [Fact]
    public void Resent_levels_rebuild_the_book_once_and_give_no_quote()
    {
        LevelToSend[] levels = [Bid(1, 10) with { RptSeq = 1 }, Bid(2, 9) with { RptSeq = 2 }, Offer(1, 11) with { RptSeq = 3 }];
        byte[] Again(uint sequence) => Build(sequence, sequence, (packet, at) => packet.Book(Family, at, levels, isResent: true));

        _feed.A(Book(1, levels), Reset(2, time: 2), Again(3), Again(4), Book(5, Bid(1, 10, EntryAction.Delete)));

        Assert.Equal("10/11, reset, 9/11", _feed.News());
    }

    private static byte[] Bust(uint sequence, long size) => Summary(sequence, [Level(10, size) with { Action = EntryAction.Delete, TradeId = 4 }], []);

    private static byte[] Resent(uint sequence, uint id) =>
        Build(sequence, sequence, (packet, at) => packet.Trades(Family, at, [Level(10, 1) with { TradeId = id }], isResent: true));

    private static TradeToSend Level(decimal price, long size, int orders = 0) => new(Security, Price.FromDecimal(price), size, Orders: orders);

    private static byte[] Summary(uint sequence, TradeToSend[] levels, int[] orders, bool isLast = true) =>
        Build(sequence, 1, (packet, at) => packet.Trades(Family, at, levels, orders, isLast));

    private readonly record struct Values(List<EngineEvent> All) : IEventSink
    {
        public void Accept(in EngineEvent engineEvent) => All.AddRange(engineEvent.Type == EventType.Index ? [engineEvent] : []);
    }
}
