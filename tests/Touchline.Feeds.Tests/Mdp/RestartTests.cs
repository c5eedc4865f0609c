using Touchline.Feeds.Mdp;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Handler;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;
using static Touchline.Feeds.Tests.Mdp.Packets;

namespace Touchline.Feeds.Tests.Mdp;

/// <summary>Restarts of the exchange's sequence, and of the process that listens to it.</summary>
public class RestartTests
{
    private readonly Listener _feed = new();

    [Fact]
    public void The_weekly_restart_flags_nothing()
    {
        _feed.A(Trade(1), Trade(2), Trade(3), Trade(1, time: 100, price: 11), Trade(2, time: 101, price: 12)).Wait(50);

        Assert.Equal("1, 2, 3, restart, 11, 12", _feed.News());
    }

    [Fact]
    public void A_restart_waits_for_the_end_of_the_old_sequence_on_the_slower_line()
    {
        _feed.A(Trade(1), Trade(2), Trade(1, time: 100, price: 11)).B(Trade(1), Trade(2), Trade(3)).Wait(50);

        Assert.Equal("1, 2, 3, restart, 11", _feed.News());
    }

    [Fact]
    public void Packets_of_the_old_sequence_are_not_taken_for_the_new()
    {
        _feed.A(Trade(1), Trade(2), Trade(3), Trade(1, time: 100, price: 11)).Wait(50).News();

        Assert.Equal("12", _feed.B(Trade(2), Trade(3), Trade(4)).A(Trade(2, time: 101, price: 12)).Wait(50).News());
    }

    [Fact]
    public void A_new_sequence_may_outgrow_the_old_while_it_waits()
    {
        _feed.A(Trade(1), Trade(1, time: 100, price: 11), Trade(2, time: 101, price: 12), Trade(3, time: 102, price: 13)).Wait(50);

        Assert.Equal("1, restart, 11, 12, 13", _feed.News());
    }

    [Fact]
    public void A_restart_whose_first_packet_is_lost_leaves_a_gap()
    {
        _feed.A(Trade(1), Trade(2), Trade(3), Trade(2, time: 101, price: 12)).Wait(50);

        Assert.Equal("1, 2, 3, restart, flag 3-101, gap 1+1, flag 3-101, 12", _feed.News());
    }

    [Fact]
    public void Where_both_lines_lose_packets_the_end_of_a_sequence_is_in_doubt()
    {
        _feed.A(Trade(1), Trade(3)).B(Trade(2), Trade(3), Trade(1, time: 100, price: 11)).Wait(50);

        Assert.Equal("1, 2, 3, restart, flag 3-100, 11", _feed.News());
    }

    [Fact]
    public void A_heartbeat_vouches_for_the_end_of_a_sequence()
    {
        _feed.A(Trade(1), Heartbeat(3, time: 3)).B(Trade(2), Trade(1, time: 100, price: 11)).Wait(50);

        Assert.Equal("1, 2, restart, 11", _feed.News());
    }

    [Fact]
    public void A_line_that_only_reorders_has_lost_nothing()
    {
        _feed.A(Trade(1), Trade(4), Trade(2), Trade(2), Trade(3), Trade(1, time: 100, price: 11)).Wait(50);

        Assert.Equal("1, 2, 3, 4, restart, 11", _feed.News());
    }

    [Theory]
    [InlineData(3, 4, "reset, 5/")]
    [InlineData(1, 2, "restart, reset, 5/")]
    [InlineData(3, 1, "reset, restart, 5/")]
    public void A_reset_empties_the_books_whether_or_not_it_restarts_the_sequence(uint reset, uint next, string news)
    {
        _feed.A(Book(1, Bid(1, 10)), Book(2, Offer(1, 11))).News();

        _feed.A(Reset(reset, time: 10), Build(next, 11, (packet, at) => packet.Book(Family, at, [Bid(1, 5)]))).Wait(50);

        Assert.Equal(news, _feed.News());
    }

    [Fact]
    public void A_restored_process_drops_the_packets_that_it_has_had_and_keeps_its_instruments()
    {
        var next = _feed.A(Definition(1, "CLM0", factor: 0.01m), Trade(2)).Restarted();

        next.A(Definition(1, "CLM0", factor: 0.01m), Trade(2), Trade(3), Definition(4, "CLM0", factor: 0.01m), Trade(5, security: 8));

        Assert.Equal(" 0.03, #1 is 8, 8 5", next.News(names: true));
    }

    [Fact]
    public void A_restored_process_flags_what_it_missed() =>
        Assert.Equal("gap 3+2, flag 900-2000, 5", _feed.A(Trade(1), Trade(2, time: 1000)).Restarted().A(Trade(5, time: 2000)).Wait(50).News());

    [Fact]
    public void A_restored_process_quotes_a_book_only_once_it_knows_the_top_again()
    {
        var next = _feed.A(Book(1, Bid(1, 10), Offer(1, 11))).Restarted();

        next.A(Book(2, Bid(1, 9, EntryAction.Change)), Book(3, Offer(1, 12, EntryAction.Change)));

        Assert.Equal("flag #0 quotes 2-2, 9/12", next.News());
    }

    [Fact]
    public void An_event_that_a_kill_interrupted_is_flagged()
    {
        var next = _feed.A(Build(1, 1, (packet, at) => packet.Book(Family, at, [Bid(1, 10)], endOfEvent: false))).Restarted();

        Assert.Equal("flag quotes 1-1, 2", next.A(Trade(2)).News());
    }

    [Fact]
    public void A_restart_while_the_process_was_down_is_flagged()
    {
        var next = _feed.A(Trade(1), Trade(2, time: 1000)).Restarted();

        Assert.Equal("restart, flag 900-5000, 11", next.A(Trade(1, time: 5000, price: 11)).Wait(50).News());
    }

    [Fact]
    public void A_standby_takes_the_leaders_numbers_and_keeps_its_own_books()
    {
        byte[][] packets = [Book(1, Bid(1, 10), Bid(2, 9)), Book(2, Bid(1, 20, security: 8))];
        var standby = new Listener().Hear(FeedLine.Definitions, Definition(1, "NGM0", security: 9, loop: 1)).A(packets);
        standby.News();

        List<Input> journal = [.. _feed.A(packets).Inputs.Where(input => input.Kind == InputKind.Definition), _feed.Inputs[^1]];
        journal.ForEach(input => standby.Handler.Restore(input));

        Assert.Equal("9/", standby.A(Book(3, Bid(1, 10, EntryAction.Delete))).News());
        Assert.Equal([(0, 7), (1, 8), (2, 9)], standby.Handler.Definitions.Select(input => (input.Definition.Instrument, input.Definition.SecurityId)));
    }

    [Fact]
    public void A_standby_that_is_behind_the_leader_forgets_its_books()
    {
        var standby = new Listener().A(Book(1, Bid(1, 10), Bid(2, 9)));
        standby.News();

        standby.Handler.Restore(Input.PacketEnd(At(2), Channel, 2));

        Assert.Equal("flag #0 quotes 3-3", standby.A(Book(3, Bid(1, 10, EntryAction.Delete))).News());
    }

    [Fact]
    public void A_journal_with_more_instruments_than_the_table_is_refused()
    {
        var definition = new Input(new InstrumentDefinition(64, new Symbol("CLM0")), Channel);

        var error = Assert.Throws<InputException>(() => new FeedHandler(Listener.Usual).Restore(definition));

        Assert.Contains("more than 64 instruments", error.Message, StringComparison.Ordinal);
    }
}
