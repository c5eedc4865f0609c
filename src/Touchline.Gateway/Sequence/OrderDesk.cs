using Touchline.Venue;
using Touchline.Venue.Events;
using Touchline.Venue.Orders;

namespace Touchline.Gateway.Sequence;

/// <summary>Takes members' commands to the trading systems. A member reaches only orders that it sent, by its own names for them.</summary>
internal sealed class OrderDesk(Floor floor)
{
    private static readonly Refusal NoSuchOrder = new(Cause.UnknownOrder, "the member has no order with this OrigClOrdID");
    private static readonly Refusal TooLate = new(Cause.Expired, "the order is no longer working");
    private static readonly Refusal BelowFilled = new(Cause.BadQuantity, "the new quantity must be above what has been filled");

    private readonly Dictionary<long, MemberOrder> _offered = [];
    private readonly List<RefusedQuote> _refused = [];
    private (string? ClientId, Refusal? Reason) _cancelling;

    public void Apply(MemberCommand command)
    {
        switch (command)
        {
            case NewOrder order:
                Submit(order.Member, order.Terms);
                break;
            case CancelOrder cancel:
                Cancel(cancel);
                break;
            case ReplaceOrder replace:
                Replace(replace);
                break;
            case MassCancel cancel:
                CancelMany(cancel);
                break;
            case MassQuote quote:
                Quote(quote);
                break;
            case Disconnect:
                CancelAll(floor.Blotter.WorkingOf(command.Member), new Refusal(Cause.MassCancel, "cancelled on disconnect"));
                break;
        }

        _offered.Clear();
        _refused.Clear();
    }

    /// <summary>Cancels those of some orders that their exchange lets go, and returns how many.</summary>
    public int CancelAll(IEnumerable<MemberOrder> orders, Refusal reason) =>
        orders.ToList().Count(order => Cancel(order, null, reason) is null);

    /// <summary>The order that the command under way put to a trading system.</summary>
    public MemberOrder Offered(long id) => _offered[id];

    public void Refused(long id, Refusal reason) => _refused.Add(new RefusedQuote(_offered[id].Terms, reason));

    /// <summary>The terms and the reason to report for an order that the command under way asked to cancel.</summary>
    public (OrderTerms Terms, Refusal? Reason) Cancelling(MemberOrder order) =>
        (order.Terms with { ClientId = _cancelling.ClientId ?? order.Terms.ClientId }, _cancelling.Reason);

    private void Submit(string member, OrderTerms terms)
    {
        var refusal = floor.CheckName(member, terms.ClientId) ?? floor.CheckParties(member, terms) ?? floor.CheckRoom(member, 1);
        if (refusal is null)
        {
            var order = NewOrder(member, terms);
            refusal = RefusalOf(SystemOf(order).Submit(Offer(order)), order);
        }

        if (refusal is not null)
        {
            var rejected = new MemberOrder(0, member, terms) { Status = OrderStatus.Rejected };
            floor.Emit(new OrderReport(++floor.Counts.Reports, OrderChange.Rejected, rejected) { Reason = refusal });
        }
    }

    private void Cancel(CancelOrder cancel)
    {
        var order = floor.Blotter.Find(cancel.Member, cancel.OldClientId);
        if ((CheckChange(order, cancel.ClientId) ?? Cancel(order!, cancel.ClientId, reason: null)) is { } refusal)
        {
            floor.Emit(new CancelRefused(cancel.Member, cancel.ClientId, cancel.OldClientId, WasReplace: false, order, refusal));
        }
    }

    private void Replace(ReplaceOrder replace)
    {
        var order = floor.Blotter.Find(replace.Member, replace.OldClientId);
        if ((CheckChange(order, replace.Terms.ClientId) ?? Replace(order!, replace.Terms)) is { } refusal)
        {
            floor.Emit(new CancelRefused(replace.Member, replace.Terms.ClientId, replace.OldClientId, WasReplace: true, order, refusal));
        }
    }

    private Refusal? CheckChange(MemberOrder? order, string newName) =>
        order is null ? NoSuchOrder : order.Status != OrderStatus.Working ? TooLate : floor.CheckName(order.Member, newName);

    private Refusal? Replace(MemberOrder order, OrderTerms asked)
    {
        var terms = asked with { Account = asked.Account ?? order.Terms.Account };
        if ((terms.Contract, terms.Account) != (order.Terms.Contract, order.Terms.Account))
        {
            return new Refusal(Cause.BadReplace, "a replace cannot change the contract or the account");
        }

        var refusal = floor.CheckParties(order.Member, terms) ?? (terms.Quantity <= order.Filled ? BelowFilled : null);
        return refusal ?? RefusalOf(SystemOf(order).Replace(Offer(order with { Terms = terms })), order);
    }

    private Refusal? Cancel(MemberOrder order, string? clientId, Refusal? reason)
    {
        _cancelling = (clientId, reason);
        var cause = SystemOf(order).Cancel(order.Id, floor.AccountOf(order).Number);
        _cancelling = default;
        return RefusalOf(cause, order);
    }

    private void CancelMany(MassCancel cancel)
    {
        var scope = cancel.Scope;
        var isUnknown = scope.Contracts?.All(name => floor.Board.Find(name) is null) == true
            || (scope.Underlying is { } underlying && floor.Board.On(underlying) is []);
        var refusal = isUnknown ? Refusal.Of(Cause.UnknownContract, Exchange.Nadex) : null;
        var count = CancelAll(floor.WorkingOf(cancel.Member, scope), new Refusal(Cause.MassCancel, "cancelled with others on request"));
        floor.Emit(new MassCancelled(cancel.Member, cancel.ClientId, scope, count, refusal));
    }

    private void Quote(MassQuote quote)
    {
        List<MemberOrder> sides = [];
        foreach (var side in quote.Sides)
        {
            var noRoom = side.Quantity > 0 ? floor.CheckRoom(quote.Member, sides.Count + 1) : null;
            if ((floor.CheckParties(quote.Member, side) ?? noRoom) is { } refusal)
            {
                _refused.Add(new RefusedQuote(side, refusal));
            }
            else
            {
                // Only Nadex has post-only orders, and there every quote is one (Rule 5.10(b)).
                var type = floor.Board[side.Contract].Product.Exchange == Exchange.Nfx ? OrderType.Limit
                    : side.Type == OrderType.Limit ? OrderType.PostOnlyReject
                    : side.Type;
                sides.Add(NewOrder(quote.Member, side with { Type = type }) with { QuoteId = quote.QuoteId });
            }
        }

        foreach (var ofSystem in sides.GroupBy(SystemOf))
        {
            ofSystem.Key.Quote([.. ofSystem.Select(Offer)]);
        }

        floor.Emit(new Quoted(quote.Member, quote.QuoteId, [.. _refused]));
    }

    private MemberOrder NewOrder(string member, OrderTerms terms) =>
        new(++floor.Counts.Orders, member, terms with { Account = terms.Account ?? member });

    private OrderRequest Offer(MemberOrder order) => floor.RequestOf(_offered[order.Id] = order);

    private TradingSystem SystemOf(MemberOrder order) => floor.Board.SystemOf(floor.Board[order.Terms.Contract]);

    private Refusal? RefusalOf(Cause cause, MemberOrder order) => cause == Cause.None ? null : Refusal.Of(cause, SystemOf(order).Exchange);
}
