using System.Globalization;

namespace Touchline.Venue.Tests;

/// <summary>The five examples of the post-only filing's Exhibit C, with the market makers' orders in each of three forms.</summary>
public sealed class ExhibitCTests
{
    private const string Reject = nameof(OrderType.PostOnlyReject), Adjust = nameof(OrderType.PostOnlyAdjust);
    private const string Limit = nameof(OrderType.Limit);
    private const string Example4Book = "MM2 buy 200@50, A buy 1@50, B buy 1@48, MM2 sell 200@52, A sell 1@52";

    private static readonly string[] Members = ["A", "B", "MM1", "MM2"];

    private readonly Desk _desk = Desk.Nadex(Desk.Small with { ChecksAccounts = true });

    public ExhibitCTests()
    {
        _desk.System.SetAccount(2, new AccountTerms { IsMarketMaker = true });
        _desk.System.SetAccount(3, new AccountTerms { IsMarketMaker = true });
    }

    [Theory]
    [InlineData(Reject)]
    [InlineData(Adjust)]
    [InlineData(Limit)]
    public void Example_1_quotes_that_meet_nothing_rest_by_price_and_time(string form)
    {
        Enter(form, "MM1 buy 100@49, B buy 1@48, MM1 sell 100@51, A sell 1@52");

        Assert.Equal("", Enter(form, "MM2 buy 200@50, MM2 sell 200@51"));
        Assert.Equal("MM2 buy 200@50, MM1 buy 100@49, B buy 1@48, MM1 sell 100@51, MM2 sell 200@51, A sell 1@52", Book());
    }

    // The filing's last table shows the cancelled 49 bid where the new 48 bid belongs.
    [Theory]
    [InlineData(Reject, "", "MM2 buy 200@50, B buy 1@48, MM1 buy 100@48, MM2 sell 200@51, A sell 1@52")]
    [InlineData(Adjust, "", "MM2 buy 200@50, B buy 1@48, MM1 buy 100@48, MM1 sell 100@50.25, MM2 sell 200@51, A sell 1@52")]
    [InlineData(Limit, "MM2 100@50", "MM2 buy 100@50, B buy 1@48, MM1 buy 100@48, MM2 sell 200@51, A sell 1@52")]
    public void Example_2_an_offer_meets_only_a_post_only_bid(string form, string trades, string book)
    {
        Enter(form, "MM1 buy 100@49, MM1 sell 100@51, MM2 buy 200@50, B buy 1@48, MM2 sell 200@51, A sell 1@52");
        _desk.Cancel(1, account: 2);
        _desk.Cancel(2, account: 2);

        Assert.Equal(trades, Enter(form, "MM1 buy 100@48, MM1 sell 100@50"));
        Assert.Equal(book, Book());
    }

    [Theory]
    [InlineData(Reject, "A 1@50", "MM1 buy 100@50, B buy 1@48, MM2 buy 200@47, MM1 sell 100@52, A sell 1@52")]
    [InlineData(Adjust, "A 1@50", "MM1 buy 100@50, B buy 1@48, MM2 buy 200@47, MM2 sell 199@50.25, MM1 sell 100@52, A sell 1@52")]
    [InlineData(Limit, "MM1 100@50, A 1@50", "B buy 1@48, MM2 buy 200@47, MM2 sell 99@50, MM1 sell 100@52, A sell 1@52")]
    public void Example_3_a_larger_offer_passes_over_a_post_only_bid_to_a_member(string form, string trades, string book)
    {
        Enter(form, "MM1 buy 100@50, A buy 1@50, B buy 1@48, MM1 sell 100@52, A sell 1@52");

        Assert.Equal(trades, Enter(form, "MM2 buy 200@47, MM2 sell 200@50"));
        Assert.Equal(book, Book());
    }

    [Theory]
    [InlineData(Reject, "A 1@50", "MM2 buy 200@50, B buy 1@48, MM1 buy 100@47, MM2 sell 200@52, A sell 1@52")]
    [InlineData(Adjust, "A 1@50", "MM2 buy 200@50, B buy 1@48, MM1 buy 100@47, MM1 sell 99@50.25, MM2 sell 200@52, A sell 1@52")]
    [InlineData(Limit, "MM2 100@50", "MM2 buy 100@50, A buy 1@50, B buy 1@48, MM1 buy 100@47, MM2 sell 200@52, A sell 1@52")]
    public void Example_4_a_smaller_offer_passes_over_a_post_only_bid_to_a_member(string form, string trades, string book)
    {
        Enter(form, Example4Book);

        Assert.Equal(trades, Enter(form, "MM1 buy 100@47, MM1 sell 100@50"));
        Assert.Equal(book, Book());
    }

    [Theory]
    [InlineData(Reject, "A 1@50, B 1@48", "MM2 buy 200@50, MM1 buy 100@46, MM2 sell 200@52, A sell 1@52")]
    [InlineData(Adjust, "A 1@50, B 1@48", "MM2 buy 200@50, MM1 buy 100@46, MM1 sell 98@50.25, MM2 sell 200@52, A sell 1@52")]
    [InlineData(Limit, "MM2 100@50", "MM2 buy 100@50, A buy 1@50, B buy 1@48, MM1 buy 100@46, MM2 sell 200@52, A sell 1@52")]
    public void Example_5_an_offer_through_a_post_only_bid_fills_members_down_to_its_limit(string form, string trades, string book)
    {
        Enter(form, Example4Book);

        Assert.Equal(trades, Enter(form, "MM1 buy 100@46, MM1 sell 100@48"));
        Assert.Equal(book, Book());
    }

    /// <summary>Sends orders, and returns who they traded with.</summary>
    private string Enter(string form, string orders)
    {
        _desk.Send([.. orders.Split(", ").Select(order => order.Split(' ', '@')).Select(words => _desk.Bid(
            int.Parse(words[2], CultureInfo.InvariantCulture),
            decimal.Parse(words[3], CultureInfo.InvariantCulture),
            words[0] is ['M', ..] ? Enum.Parse<OrderType>(form) : OrderType.Limit,
            account: Array.IndexOf(Members, words[0])) with { Side = Enum.Parse<Side>(words[1], ignoreCase: true) })]);
        var trades = _desk.Events.Where(each => each.Type == VenueEventType.Trade);
        return string.Join(", ", trades.Select(trade => $"{Members[trade.ContraAccount]} {trade.Quantity}@{trade.Price}"));
    }

    private string Book() => string.Join(", ", _desk.Book.Resting().Select(order => order.Terms)
        .Select(order => $"{Members[order.Account]} {(order.Side == Side.Buy ? "buy" : "sell")} {order.Quantity}@{order.Price}"));
}
