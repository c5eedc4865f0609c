using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>What a member's order must pass before a trading system sees it.</summary>
internal static class OrderChecks
{
    /// <summary>The most orders and quote sides that one member may have working.</summary>
    public const int MostWorking = 20_000;

    /// <summary>NFX customer type indicators: a participant firm's own account, and a customer's.</summary>
    private const byte FirmCti = 2, CustomerCti = 4;

    /// <summary>Another member's account is reported as unknown, so that its name reveals nothing.</summary>
    public static MemberAccount? OwnAccount(this VenueState state, string member, string? name) =>
        state.House.Find(name ?? member) is { } account && account.Profile.Member == member ? account : null;

    public static Refusal? CheckParties(this VenueState state, string member, OrderTerms terms) =>
        state.OwnAccount(member, terms.Account) is not { } account
            ? new(Cause.UnknownAccount, terms.Account is null
                ? "a broker's order must name its customer's account (Nadex Rule 5.5(b)(iii))"
                : "the member has no such account (Nadex Rule 5.5(a)(i))")
        : account.Profile.IsCustomer && terms.User is null
            ? new(Cause.MissingTags, "a customer's order must name the user who directed it (Nadex Rule 5.5(b)(iii))")
        : state.Books.Find(terms.Contract) is null ? Refusal.Of(Cause.UnknownContract, Exchange.Nadex)
        : null;

    public static Refusal? CheckName(this VenueState state, string member, string clientId) =>
        state.Blotter.IsTaken(member, clientId) ? new(Cause.DuplicateId, "one of the member's orders has or had this ClOrdID") : null;

    public static Refusal? CheckRoom(this VenueState state, string member, int more) => state.Blotter.CountOf(member) + more <= MostWorking
        ? null
        : new(Cause.Capacity, $"a member may have at most {MostWorking} orders and quote sides working");

    /// <summary>An order that passed <see cref="CheckParties"/>, as its trading system takes it.</summary>
    public static OrderRequest RequestOf(this VenueState state, MemberOrder order)
    {
        var (terms, account) = (order.Terms, state.AccountOf(order));
        return new OrderRequest
        {
            Id = order.Id,
            Book = state.Books[terms.Contract].Book.Number,
            Account = account.Number,
            Side = terms.Side,
            Type = terms.Type,
            TimeInForce = terms.TimeInForce,
            Quantity = order.Remaining,
            Price = terms.Price ?? Price.None,
            StopPrice = terms.StopPrice ?? Price.None,
            Display = terms.Display,
            GoodTill = terms.GoodTill ?? default,

            // The Trader ID is the order's user, or else its member. The journal keeps it; the system only asks that there is one.
            Trader = 1,
            Cti = terms.Cti ?? (account.Profile.IsCustomer ? CustomerCti : FirmCti),
            Origin = account.Profile.IsCustomer ? Origin.Segregated : Origin.House,
        };
    }
}
