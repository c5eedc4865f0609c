using Touchline.Engine;
using Touchline.Gateway.Following;
using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Tests.Sequence;

/// <summary>A venue with live indices, the test contracts, and accounts that are each their own member.</summary>
internal sealed class TestVenue
{
    private int _names;

    public TestVenue(params AccountProfile[] accounts)
    {
        Apply(new SetIndexState("EUR/USD", IndexState.Live));
        Apply(new SetIndexState("CL", IndexState.Live));
        Array.ForEach(accounts, account => Apply(new Enrol(account)));
        Array.ForEach([Listed.Bracket, Listed.OtherBracket, Listed.CallSpread, Listed.Binary, Listed.OtherBinary], each =>
            Hear(each.Event(EventType.Listed)));
    }

    public VenueState State { get; } = new();

    public Timestamp Now { get; set; } = Listed.Monday;

    public List<Activity> History { get; } = [];

    public MemberAccount this[string account] => State.House.Find(account)!;

    public static AccountProfile Member(string name, decimal funding = 1_000_000) =>
        new(name, name) { Funding = funding, NfxLimits = new(Order: 100_000) };

    public static AccountProfile Maker(string name, params string[] underlyings) =>
        Member(name) with { Appointments = [.. underlyings.Select(underlying => new Appointment(underlying, null, Size: 10, SpreadTicks: 8))] };

    public List<Activity> Apply(Command command)
    {
        var activity = State.Apply(command with { Time = Now });
        History.AddRange(activity);
        return activity;
    }

    public List<Activity> Hear(EngineEvent engineEvent) => Apply(ProcessorFollower.CommandOf(engineEvent)!);

    /// <summary>A negative quantity sells.</summary>
    public OrderTerms Terms(string contract, int quantity, string price, string? name = null) =>
        new(name ?? $"o{++_names}", contract, quantity > 0 ? Side.Buy : Side.Sell, Math.Abs(quantity), Price.Parse(price)) { TimeInForce = TimeInForce.Gtc };

    /// <summary>Sends an order, and returns why it was rejected, if it was.</summary>
    public Cause Order(string member, string contract, int quantity, string price, OrderType type = OrderType.Limit, string? name = null) =>
        Apply(new NewOrder(member, Terms(contract, quantity, price, name) with { Type = type })).OfType<OrderReport>().First().Reason?.Cause
            ?? Cause.None;

    /// <summary>The buyer's order rests, and the seller's takes it. A market maker's is post-only.</summary>
    public void Trade(string buyer, string seller, string contract, int quantity, string price)
    {
        Assert.Equal(Cause.None, Order(buyer, contract, quantity, price, TypeFor(buyer)));
        Assert.Equal(Cause.None, Order(seller, contract, -quantity, price, TypeFor(seller)));
        Assert.Equal(quantity, History.OfType<Trade>().Last().Quantity);

        OrderType TypeFor(string member) =>
            this[member].Profile.AppointmentIn(State.Books[contract].Product) is null ? OrderType.Limit : OrderType.PostOnlyReject;
    }

    public void CancelAll(string member) => Apply(new MassCancel(member, "all", new OrderScope()));
}
