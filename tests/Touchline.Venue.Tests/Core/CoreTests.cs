using System.Buffers;
using Touchline.Market;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;
using Touchline.Venue.Nfx;
using static Touchline.Venue.Tests.Desk;

namespace Touchline.Venue.Tests;

public sealed class CoreTests
{
    [Fact]
    public void Past_its_capacity_a_system_refuses_orders_and_books_until_there_is_room()
    {
        var desk = Desk.Nadex(Small with { Orders = 2, Books = 1 });

        Assert.Equal("Rejected Capacity", desk.Send(desk.Bid(1, 1), desk.Bid(1, 2), desk.Bid(1, 3)));
        desk.Cancel(1);
        Assert.Equal("", desk.Buy(1, 3));
        Assert.Null(((NadexSystem)desk.System).Open("Y", desk.Book.Terms));
    }

    [Fact]
    public void Another_accounts_order_looks_like_no_order_at_all()
    {
        var desk = Desk.Nadex(Small with { ChecksAccounts = true });
        desk.Buy(1, 50, account: 1);

        Assert.Equal("CancelRejected UnknownOrder", desk.Cancel(1, account: 2));
        Assert.Equal("Rejected UnknownOrder", desk.Replace(1, order => order with { Account = 2 }));
    }

    [Fact]
    public void A_closed_books_number_goes_to_the_next_contract_with_nothing_left_of_it()
    {
        var desk = Desk.Nadex();
        desk.Send(desk.Bid(2, 50), desk.Offer(1, 50));
        desk.System.Phases.Close(desk.Book);
        desk.Book = ((NadexSystem)desk.System).Open("Y", new BookTerms(P(1)))!;

        Assert.Equal((0, Price.None), (desk.Book.Number, desk.Book.LastPrice));
        Assert.Equal("", desk.Sell(1, 50));
    }

    [Fact]
    public void A_book_of_many_levels_stays_in_order_as_they_come_and_go()
    {
        var (desk, random) = (Desk.Nadex(Small with { Orders = 50_000 }), new Random(1));
        var bids = Enumerable.Range(-25_000, 50_000).Select(price => desk.Bid(1, price)).ToArray();
        random.Shuffle(bids);
        desk.Send(bids);
        Array.ForEach(bids[..30_000], bid => desk.Cancel(bid.Id));
        desk.Send(bids[..10_000]);

        var depth = new DepthLevel[bids.Length];
        Assert.Equal(
            bids[..10_000].Concat(bids[30_000..]).Select(bid => bid.Price).OrderDescending(),
            depth[..desk.Book.Depth(Side.Buy, depth)].Select(level => level.Price));
    }

    [Fact]
    public void A_snapshot_that_is_cut_short_too_large_or_of_another_exchange_is_refused()
    {
        var (desk, snapshot) = (Desk.Nadex(), new ArrayBufferWriter<byte>());
        desk.Send(desk.Bid(1, 1), desk.Bid(1, 2));
        desk.System.Save(snapshot);

        Assert.Throws<InvalidDataException>(() => new NadexSystem(desk, Small).Load(snapshot.WrittenSpan[..^1]));
        Assert.Throws<InvalidDataException>(() => new NadexSystem(desk, Small with { Orders = 1 }).Load(snapshot.WrittenSpan));
        Assert.Throws<InvalidDataException>(() => new NfxSystem(desk, Small).Load(snapshot.WrittenSpan));
    }

    [Fact]
    public void Every_cause_of_a_refusal_cites_a_rule() => Assert.All(
        Enum.GetValues<Cause>().Except([Cause.None, Cause.Requested, Cause.Requoted]),
        cause => Assert.Matches(
            @"\(Nadex Rule \d|\(NFX Chapter [IV]+, Section \d",
            Causes.Explain(cause, Exchange.Nadex) + Causes.Explain(cause, Exchange.Nfx)));
}
