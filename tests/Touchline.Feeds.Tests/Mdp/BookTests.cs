using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using static Touchline.Feeds.Mdp.Wire.EntryAction;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

public class BookTests
{
    private readonly Listener _feed = new();

    [Fact]
    public void Only_a_change_at_the_top_gives_a_quote()
    {
        _feed.A(Book(1, Bid(1, 10)), Book(2, Offer(1, 12)), Book(3, Bid(2, 9)), Book(4, Bid(1, 11)), Book(5, Bid(2, 10, Delete)));
        _feed.A(Book(6, Bid(1, 11, Delete)), Book(7, Offer(1, 12, Change)));

        Assert.Equal("10/, 10/12, 11/12, 9/12, 9/12", _feed.News());
    }

    [Fact]
    public void Levels_are_deleted_from_the_top_or_all_through()
    {
        _feed.A(Book(1, Bid(1, 10), Bid(2, 9), Bid(3, 8), Offer(1, 12)), Book(2, Bid(2, 0, DeleteFrom)), Book(3, Offer(0, 0, DeleteThru)));

        Assert.Equal("10/12, 8/12, 8/", _feed.News());
    }

    [Fact]
    public void A_book_reset_empties_one_instrument()
    {
        _feed.A(Book(1, Bid(1, 10), Offer(1, 12), Bid(1, 20, security: 8)), Book(2, Bid(0, 0) with { Side = (EntrySide)'J' }));

        Assert.Equal("10/12, 20/, /, 20/21", _feed.A(Book(3, Offer(1, 21, security: 8))).News());
    }

    [Fact]
    public void Implied_levels_are_another_book() =>
        Assert.Equal("10/", _feed.A(Book(1, Bid(1, 10)), Book(2, Bid(1, 11) with { Side = EntrySide.ImpliedBid })).News());

    [Fact]
    public void A_crossed_book_is_quoted_as_it_stands() => Assert.Equal("-1/-2", _feed.A(Book(1, Bid(1, -1), Offer(1, -2))).News());

    [Fact]
    public void A_book_is_quoted_once_at_the_end_of_an_event_that_spans_packets()
    {
        Assert.Equal("", _feed.A(Part(1, Bid(1, 10)), Part(2, Offer(1, 9))).News());
        Assert.Equal("10/12", _feed.A(Build(3, 1, (packet, at) => packet.Book(Family, at, [Offer(1, 12, Change)]))).News());
    }

    [Theory]
    [InlineData(37, 8)]
    [InlineData(30, 26)]
    public void A_message_that_is_otherwise_skipped_may_end_the_event(ushort template, int offset)
    {
        var last = Build(2, 1, (packet, at) => packet.Append(at, template, version: 9, blockLength: 30)).With(22 + offset, 0x80);

        Assert.Equal("10/", _feed.A(Part(1, Bid(1, 10)), last).News());
    }

    [Fact]
    public void A_later_event_ends_one_that_never_said_so()
    {
        _feed.A(Part(1, Bid(1, 10)), Trade(2));

        Assert.Equal("10/, 2", _feed.News());
        Assert.Equal(At(1), _feed.Inputs.First(input => input.Kind == InputKind.Tick).Tick.Time);
    }

    [Fact]
    public void Half_an_event_is_never_quoted() => Assert.Equal("gap 2+1, flag 1-3, 3", _feed.A(Part(1, Bid(1, 10)), Trade(3)).Drain().News());

    [Fact]
    public void A_level_pushed_below_the_defined_depth_does_not_come_back()
    {
        var twoDeep = Definition(1, "CLM0");
        twoDeep[twoDeep.AsSpan().IndexOf("GBX"u8) + 3] = 2;

        _feed.A(twoDeep, Book(2, Bid(1, 1), Bid(1, 2), Bid(1, 3)), Book(3, Bid(1, 3, Delete), Bid(1, 2, Delete)));

        Assert.Equal("3/, /", _feed.News());
    }

    [Theory]
    [InlineData(0, 0, 1)]
    [InlineData(11, 0, 1)]
    [InlineData(1, 6, 1)]
    [InlineData(1, 0, -1)]
    public void An_impossible_entry_leaves_the_book_unknown(byte level, byte action, long size)
    {
        _feed.A(Book(1, Bid(1, 10)), Book(2, Bid(level, 5, (EntryAction)action) with { Size = size }));

        Assert.Equal("10/, flag #0 quotes 2-2", _feed.News());
        Assert.Equal(1, _feed[FeedCounter.BadEntries]);
    }

    [Fact]
    public void After_a_gap_a_book_is_quoted_only_while_its_top_is_certain()
    {
        _feed.A(Book(1, Bid(1, 10), Bid(2, 9), Offer(1, 12)), Heartbeat(3, 3)).Drain().News();

        _feed.A(Book(4, Bid(1, 11)), Book(5, Offer(1, 13, Change)), Book(6, Bid(1, 11, Delete)), Book(7, Bid(1, 8, Change)));

        Assert.Equal("flag #0 quotes 4-4, 11/13, flag #0 quotes 6-6, 8/13", _feed.News());
        Assert.Equal(2, _feed[FeedCounter.WithheldQuotes]);
    }

    [Fact]
    public void An_event_that_moves_thousands_of_books_keeps_within_the_limit_of_a_packet()
    {
        var feed = new Listener(Listener.Usual with { MaxInstruments = 6000 });
        var parts = Enumerable.Range(0, 6000).Select(security => Bid(1, 1, security: security)).Chunk(40);

        feed.A([.. parts.Select((levels, index) => Part((uint)index + 1, levels)), Heartbeat(151, 1)]);

        var ends = feed.Inputs.Index().Where(pair => pair.Item.Kind == InputKind.PacketEnd).Select(pair => pair.Index).ToList();
        Assert.Equal(6000, feed.Inputs.Count(input => input.Kind == InputKind.Tick));
        Assert.InRange(ends.Zip(ends.Skip(1), (start, end) => end - start).Max(), 1, FeedHandler.MaxInputsPerPacket);
    }

    private static byte[] Part(uint sequence, params LevelToSend[] levels) =>
        Build(sequence, 1, (packet, at) => packet.Book(Family, at, levels, endOfEvent: false));
}
