using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Market;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

public class WireTests
{
    private const int BlockLengthOffset = 14, SchemaOffset = 18, GroupOffset = 33;

    private readonly Listener _feed = new();

    public static TheoryData<string, byte[], string> BadDatagrams => new()
    {
        { "empty", [], nameof(FeedCounter.ShortDatagrams) },
        { "header alone", Trade(2)[..12], nameof(FeedCounter.ShortDatagrams) },
        { "oversized", [.. Trade(2), .. new byte[2048]], nameof(FeedCounter.OversizedDatagrams) },
        { "cut short", Trade(2)[..^1], nameof(FeedCounter.MalformedDatagrams) },
        { "bytes left over", [.. Trade(2), 0], nameof(FeedCounter.MalformedDatagrams) },
        { "message of no size", Trade(2).With(12, 0, 0), nameof(FeedCounter.MalformedDatagrams) },
        { "block past the end", Trade(2).With(BlockLengthOffset, 0xFF, 0xFF), nameof(FeedCounter.MalformedDatagrams) },
        { "block too short", Trade(2).With(BlockLengthOffset, 8, 0), nameof(FeedCounter.MalformedDatagrams) },
        { "another schema", Trade(2).With(SchemaOffset, 8), nameof(FeedCounter.MalformedDatagrams) },
        { "entries too short", Trade(2).With(GroupOffset, 25), nameof(FeedCounter.MalformedDatagrams) },
        { "entries past the end", Trade(2).With(GroupOffset + 2, 2), nameof(FeedCounter.MalformedDatagrams) },
        { "orders past the end", Trade(2).With(Trade(2).Length - 1, 1), nameof(FeedCounter.MalformedDatagrams) },
        { "sent before 1970", Trade(2).With(11, 0x80), nameof(FeedCounter.MalformedDatagrams) },
        { "traded after 2200", Trade(2).With(29, 0x7F), nameof(FeedCounter.MalformedDatagrams) },
        { "zeros", new byte[100], nameof(FeedCounter.MalformedDatagrams) },
        { "text", [.. "M-SEARCH * HTTP/1.1\r\nHOST: nowhere\r\n"u8], nameof(FeedCounter.MalformedDatagrams) },
    };

    [Theory]
    [MemberData(nameof(BadDatagrams))]
    public void A_bad_datagram_is_counted_and_the_other_lines_copy_is_used(string fault, byte[] datagram, string counter)
    {
        _feed.A(Trade(1), datagram).B(Trade(2));

        Assert.Equal((fault, "1, 2", 1), (fault, _feed.News(), _feed[Enum.Parse<FeedCounter>(counter)]));
    }

    [Fact]
    public void An_unknown_template_is_skipped_and_counted()
    {
        _feed.A(Build(1, 1, (packet, at) =>
        {
            packet.Append(at, template: 999, version: 20, blockLength: 5, groupsLength: 7);
            packet.Trades(Family, at, [new(Security, Price.Parse("3"), Size: 1)]);
        }));

        Assert.Equal(("3", 1), (_feed.News(), _feed[FeedCounter.UnknownMessages]));
    }

    [Fact]
    public void A_later_version_may_lengthen_blocks_and_entries()
    {
        _feed.A(Build(1, 1, (packet, at) =>
        {
            var fields = packet.Append(at, template: 48, version: 20, blockLength: 19, groupsLength: 3 + (2 * 48) + 8);
            fields.Time(at);
            fields.Skip(11);
            fields.Group(entryLength: 48, count: 2);
            for (var price = 1; price <= 2; price++)
            {
                fields.Int64(price * Price.Scale);
                fields.Int32(1);
                fields.Skip(36);
            }
        }));

        Assert.Equal("1, 2", _feed.News());
    }

    [Fact]
    public void A_price_that_overflows_nine_decimals_is_refused()
    {
        var trade = Build(1, 1, (packet, at) => packet.Trades(TemplateFamily.Exponent7, at, [new(Security, default, Size: 1)]));

        // Times 100, this wraps round to 84.
        Assert.Equal("flag #0 1-1", _feed.A(trade.With(GroupOffset + 3, BitConverter.GetBytes(184_467_440_737_095_517))).News());
    }

    [Theory]
    [InlineData(8)]
    [InlineData(9)]
    [InlineData(13)]
    public void What_the_encoder_sends_comes_back_exactly(int version)
    {
        var family = new[] { TemplateFamily.Exponent7, TemplateFamily.Exponent9, TemplateFamily.LongSizes }.Single(each => each.Version == version);
        var encoder = new MdpEncoder(packet => _feed.A(packet.ToArray()), family, Channel);
        var definition = new InstrumentDefinition(0, 5, new Symbol("EUR/USD"), At(9e6), Price.Parse("1"));
        var random = new Random(version);
        var ticks = Enumerable.Range(0, 2000).Select(index => RandomTick(random, At(index * 100))).ToList();

        encoder.Accept(new Input(definition));
        ticks.ForEach(tick => encoder.Accept(new Input(tick)));
        encoder.Flush();

        Assert.Equal(definition, Assert.Single(_feed.Inputs, input => input.Kind == InputKind.Definition).Definition);
        Assert.Equal(ticks, _feed.Inputs.Where(input => input.Kind == InputKind.Tick).Select(input => input.Tick));
        Assert.DoesNotContain(_feed.Inputs, input => input.Kind is InputKind.Gap or InputKind.Health);
    }

    /// <summary>These came by TCP, where a technical header of 14 bytes stands for the packet's.</summary>
    [FactNeeding(Needs.Data)]
    public void Recorded_messages_with_long_sizes_are_decoded()
    {
        _feed.A(Recorded(1, "TradeSummary", length: 72), Recorded(2, "Book", length: 64));

        var trade = Assert.Single(_feed.Inputs, input => input.Kind == InputKind.Tick).Tick;
        Assert.Equal((Price.Parse("1.2071"), 14_515_834), (trade.Price, trade.TradeId));
        Assert.Equal(11_827_320, Assert.Single(_feed.Inputs, input => input.Kind == InputKind.Definition).Definition.SecurityId);
        Assert.Equal((2, 0), (_feed[FeedCounter.Packets], _feed[FeedCounter.BadEntries]));

        static byte[] Recorded(uint sequence, string name, int length)
        {
            var bytes = File.ReadAllBytes(Checkout.Data($"cme/packets/v12-MdIncrementalRefresh{name}LongQty.pcap"));
            return [.. BitConverter.GetBytes(sequence), .. bytes[^(length + 8)..]];
        }
    }

    private static Tick RandomTick(Random random, Timestamp time)
    {
        var (bid, ask) = (random.Next(9) == 0 ? Price.None : RandomPrice(), random.Next(9) == 0 ? Price.None : RandomPrice());
        var kind = (TickKind)random.Next(4);
        var id = kind == TickKind.Bust ? 0 : random.Next(3);
        return kind == TickKind.Quote
            ? Tick.Quote(time, 0, bid, ask, bid.IsNone ? 0 : RandomSize(), ask.IsNone ? 0 : RandomSize())
            : Tick.Trade(time, 0, RandomPrice(), RandomSize(), id) with { Kind = kind };

        Price RandomPrice() =>
            new(random.Next(2) == 0 ? random.Next(-999, 999) * 10_000L : random.NextInt64(-Price.MaxValue.Nanos, Price.MaxValue.Nanos));

        long RandomSize() => random.Next(9) == 0 ? random.NextInt64() : random.Next(100);
    }
}
