using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Decode;
using Touchline.Feeds.Mdp.Encode;
using static Touchline.Feeds.Mdp.Wire.EntryAction;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

public class SnapshotTests
{
    private static readonly LevelToSend[] Levels = [Bid(1, 10), Bid(2, 9), Offer(1, 12), Offer(2, 13)];

    private readonly Listener _feed = new();

    /// <summary>Every test starts just after a late join at packet 10.</summary>
    public SnapshotTests() => _feed.A(Heartbeat(10, 10)).Wait(50).News();

    [Fact]
    public void A_snapshot_rebuilds_a_book_and_is_no_quote()
    {
        Assert.Equal("books-rebuilt", _feed.Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 10, books: 1, Levels)).News());
        Assert.Equal("9/12", _feed.A(Book(11, Bid(1, 10, Delete))).News());
    }

    [Fact]
    public void Each_template_family_has_snapshots()
    {
        TemplateFamily[] families = [TemplateFamily.Exponent7, TemplateFamily.Exponent9, TemplateFamily.LongSizes];
        var loop = Build(1, 10, (packet, at) =>
        {
            foreach (var (id, family) in families.Index())
            {
                packet.Snapshot(family, at, lastPacket: 10, books: 3, id, rptSeq: 0, Levels);
            }
        });

        _feed.Hear(FeedLine.Snapshot, loop).A(Book(11, [.. Enumerable.Range(0, 3).Select(id => Offer(1, 12, Delete, id))]));

        Assert.Equal("books-rebuilt, 10/13, 10/13, 10/13", _feed.News());
    }

    [Fact]
    public void A_snapshot_that_lags_is_brought_up_to_date()
    {
        _feed.A(Book(11, Bid(2, 9)), Book(12, Bid(2, 9.5m)), Book(13, Offer(1, 12, Delete))).News();

        _feed.Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 11, books: 1, Levels)).A(Book(14, Bid(1, 10, Delete)));

        Assert.Equal("books-rebuilt, 9.5/13", _feed.News());
    }

    [Theory]
    [InlineData(9)]
    [InlineData(11)]
    public void A_snapshot_from_before_the_loss_or_ahead_of_the_books_is_not_used(uint lastPacket)
    {
        _feed.Hear(FeedLine.Snapshot, Snapshot(1, lastPacket, books: 1, Levels)).A(Book(11, Bid(1, 10, Delete)));

        Assert.Equal("flag #0 quotes 11-11", _feed.News());
    }

    [Fact]
    public void A_snapshot_older_than_the_changes_kept_is_not_used()
    {
        var busy = Enumerable.Repeat(Bid(5, 1, Change), 32).ToArray();
        _feed.A([.. Enumerable.Range(11, (BookHistory.Capacity / busy.Length) + 1).Select(sequence => Book((uint)sequence, busy))]);

        Assert.Equal("", _feed.Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 11, books: 1, Levels)).News());
        Assert.Equal("books-rebuilt", _feed.Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 12, books: 1, Levels)).News());
    }

    [Fact]
    public void A_security_that_a_whole_loop_leaves_out_had_an_empty_book()
    {
        _feed.A(Book(11, Bid(1, 20, security: 8))).Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 10, books: 1, Levels)).News();

        Assert.Equal("21/, 30/", _feed.A(Book(12, Bid(1, 21, security: 8)), Book(13, Bid(1, 30, security: 9))).News());
    }

    [Fact]
    public void A_loop_with_a_hole_rebuilds_only_the_books_in_it()
    {
        var (first, third) = (Snapshot(1, 10, books: 3, Levels), Snapshot(3, 10, books: 3, Bid(1, 30, security: 9)));

        _feed.Hear(FeedLine.Snapshot, first, third, third).A(Book(11, Bid(1, 11), Bid(1, 20, security: 8), Offer(1, 31, security: 9)));

        Assert.Equal("11/12, flag #2 quotes 11-11, 30/31", _feed.News());
    }

    [Fact]
    public void A_copy_of_a_packet_breaks_no_loop()
    {
        var (first, second) = (Snapshot(1, 10, books: 2, Levels), Snapshot(2, 10, books: 2, Bid(1, 20, security: 8)));

        Assert.Equal("", _feed.Hear(FeedLine.Snapshot, first, first).News());
        Assert.Equal("books-rebuilt", _feed.Hear(FeedLine.Snapshot, second, second).News());
        Assert.Equal(2, _feed[FeedCounter.RebuiltBooks]);
    }

    [Fact]
    public void Each_side_has_its_own_loop()
    {
        var (first, second) = (Snapshot(1, 10, books: 2, Levels), Snapshot(2, 10, books: 2, Bid(1, 20, security: 8)));

        Assert.Equal("", _feed.Hear(FeedLine.Snapshot, first).Hear(FeedLine.SnapshotB, second, Snapshot(1, 9, books: 2, Bid(1, 5, security: 9))).News());
        Assert.Equal("books-rebuilt", _feed.Hear(FeedLine.Snapshot, second).News());
    }

    [Fact]
    public void The_end_of_one_loop_does_not_complete_the_start_of_another()
    {
        byte[] Part(uint sequence, int security) => Snapshot(sequence, 10, books: 2, Bid(1, 20, security: security));

        Assert.Equal("", _feed.Hear(FeedLine.Snapshot, Part(1, 7), Part(3, 7), Part(2, 7)).News());
    }

    [Theory]
    [InlineData(41, 11.0, false, "books-rebuilt, 11/13")]
    [InlineData(42, 11.5, true, "books-rebuilt, 11/13")]
    [InlineData(0, 11.0, false, "books-rebuilt, 11/13")]
    [InlineData(0, 11.5, true, "books-rebuilt, 11/13")]
    [InlineData(42, 11.0, false, "flag #0 quotes 12-12")]
    public void A_snapshot_may_fall_between_two_events_of_its_packet(uint rptSeq, double time, bool hasSecondEvent, string news)
    {
        _feed.A(Build(11, 11, (packet, at) =>
        {
            packet.Book(Family, at, [Bid(2, 9, Change) with { RptSeq = 41 }]);
            packet.Book(Family, At(11.5), [Bid(1, 11) with { RptSeq = 42 }]);
        })).News();
        LevelToSend[] levels = hasSecondEvent ? [Bid(1, 11), Bid(2, 10), Bid(3, 9), .. Levels[2..]] : Levels;

        _feed.Hear(FeedLine.Snapshot, Build(1, time, (packet, at) => packet.Snapshot(Family, at, lastPacket: 11, books: 1, Security, rptSeq, levels)));

        Assert.Equal(news, _feed.A(Book(12, Offer(1, 12, Delete))).News());
        Assert.Equal(news.StartsWith('f') ? "flag #0 quotes 13-13" : "10/13", _feed.A(Book(13, Bid(1, 11, Delete))).News());
    }

    [Fact]
    public void The_snapshot_feed_is_needed_only_while_a_book_is_unknown()
    {
        Assert.True(_feed.Handler.NeedsSnapshots(Channel));
        Assert.False(_feed.Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 10, books: 1, Levels)).Handler.NeedsSnapshots(Channel));
        Assert.True(_feed.A(Trade(12)).Wait(50).Handler.NeedsSnapshots(Channel));
    }

    [Fact]
    public void A_restored_process_rebuilds_its_books()
    {
        var next = _feed.Restarted().A(Heartbeat(11, 11)).Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 11, books: 1, Levels));

        Assert.Equal("books-rebuilt, 9/12", next.A(Book(12, Bid(1, 10, Delete))).News());
    }

    [Fact]
    public void A_book_that_an_impossible_entry_spoiled_is_rebuilt()
    {
        _feed.Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 10, books: 1, Levels)).A(Book(11, Bid(0, 1))).News();

        Assert.Equal("", _feed.Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 11, books: 1, Levels)).News());
        _feed.A(Heartbeat(12, 12)).Hear(FeedLine.Snapshot, Snapshot(1, lastPacket: 12, books: 1, Levels)).A(Book(13, Bid(1, 10, Delete)));
        Assert.Equal("books-rebuilt, 9/12", _feed.News());
    }
}
