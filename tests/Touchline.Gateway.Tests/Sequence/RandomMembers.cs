using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Tests.Sequence;

/// <summary>Seeded members, rich and poor, who crowd a few books with every kind of command.</summary>
internal sealed class RandomMembers(int seed)
{
    private readonly Random _random = new(seed);
    private int _names;

    public static AccountProfile[] Accounts { get; } =
    [
        TestVenue.Maker("M1", "EUR/USD", "CL"), TestVenue.Maker("M2", "EUR/USD", "CL") with { Funding = 60_000 }, TestVenue.Member("RICH"),
        TestVenue.Member("TWIN") with { Holder = "RICH" }, TestVenue.Member("POOR", 3_000.01m),
        new("C1", "FCM") { Funding = 40_000, IsCustomer = true }, new("C2", "FCM") { Funding = 500, IsCustomer = true },
    ];

    public MemberCommand Next(VenueState state)
    {
        var account = Pick(Accounts);
        var (member, books) =
            (account.Member!, state.Books.All.Where(listed => listed.Product.PositionLimit > 0 == (_names % 2 == 0)).ToList());
        var working = state.Blotter.WorkingOf(member) is [_, ..] orders ? Pick(orders).Terms : null;
        var name = $"o{++_names}";
        return (_random.Next(100), working) switch
        {
            _ when books.Count == 0 => new Disconnect(member),
            ( < 2, _) => new MassCancel(member, name, new OrderScope()),
            ( < 15, not null) => new CancelOrder(member, name, working.ClientId),
            ( < 30, not null) => new ReplaceOrder(
                member,
                working.ClientId,
                Terms(name, account, state.Books[working.Contract], working.Side) with { Account = working.Account, Type = working.Type }),
            ( < 45, _) when Pick(books) is var listed =>
                new MassQuote(member, name, [Terms(name, account, listed, Side.Buy), Terms(name, account, listed, Side.Sell)]),
            _ => new NewOrder(member, Terms(name, account, Pick(books), (Side)_random.Next(2))),
        };
    }

    private T Pick<T>(IReadOnlyList<T> items) => items[_random.Next(items.Count)];

    private OrderTerms Terms(string name, AccountProfile account, ListedBook listed, Side side)
    {
        var (product, tick) = (listed.Product, listed.Book.Terms.Tick);
        var middle = product.Kind is null
            ? Price.Parse(product.Strategy is null ? "60" : "0")
            : product.Floor + (tick * ((product.Ceiling - product.Floor).Nanos / tick.Nanos / 3));
        var size = _random.Next(1, (int)Math.Max(30, product.PositionLimit / 5));
        var isPostOnly = account.AppointmentIn(product) is not null && _random.Next(5) > 0;
        return new OrderTerms(name, listed.Name, side, size, middle + (tick * (_random.Next(-5, 6) + (side == Side.Buy ? 2 : -2))))
        {
            Account = account.Name,
            User = "someone",
            Type = isPostOnly ? Pick([OrderType.PostOnlyReject, OrderType.PostOnlyAdjust]) : OrderType.Limit,
            TimeInForce = _random.Next(10) == 0 ? Pick([TimeInForce.Ioc, TimeInForce.Fok]) : Pick([TimeInForce.Day, TimeInForce.Gtc]),
        };
    }
}
