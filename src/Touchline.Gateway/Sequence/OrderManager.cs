using Touchline.Venue;
using Touchline.Venue.Matching;

namespace Touchline.Gateway.Sequence;

/// <summary>Takes members' commands to the trading systems. A member reaches only orders that it sent, by its own names for them.</summary>
internal sealed class OrderManager(VenueState state)
{
    private static readonly Refusal NoSuchOrder = new(Cause.UnknownOrder, "the member has no order whose latest ClOrdID is this OrigClOrdID");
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
                CancelAll(state.Blotter.WorkingOf(command.Member), new Refusal(Cause.MassCancel, "cancelled on disconnect"));
                break;
        }

        _offered.Clear();
        _refused.Clear();
    }

    /// <summary>Cancels orders, except where their exchange refuses, and returns how many were cancelled.</summary>
    public int CancelAll(IEnumerable<MemberOrder> orders, Refusal reason) =>
        orders.ToList().Count(order => Cancel(order, null, reason) is null);

    /// <summary>An order that the current command has submitted to a trading system.</summary>
    public MemberOrder Offered(long id) => _offered[id];

    public void Refused(long id, Refusal reason) => _refused.Add(new RefusedQuote(_offered[id].Terms, reason));

    /// <summary>The terms and the reason to report for an order that the command under way asked to cancel.</summary>
    public (OrderTerms Terms, Refusal? Reason) Cancelling(MemberOrder order) =>
        (order.Terms with { ClientId = _cancelling.ClientId ?? order.Terms.ClientId }, _cancelling.Reason);

    private void Submit(string member, OrderTerms terms)
    {
        var refusal = state.CheckName(member, terms.ClientId) ?? state.CheckParties(member, terms) ?? state.CheckRoom(member, 1);
        if (refusal is null)
        {
            var order = NewOrder(member, terms);
            refusal = RefusalOf(SystemOf(order).Submit(Offer(order)), order);
        }

        if (refusal is not null)
        {
            var rejected = new MemberOrder(0, member, terms) { Status = OrderStatus.Rejected };
            state.Emit(new OrderReport(++state.Counts.Reports, OrderChange.Rejected, rejected) { Reason = refusal });
        }
    }

    private void Cancel(CancelOrder cancel)
    {
        var order = TargetOf(cancel.Member, cancel.OldClientId);
        if ((CheckChange(order, cancel.ClientId, cancel.Expected) ?? Cancel(order!, cancel.ClientId, reason: null)) is { } refusal)
        {
            state.Emit(new CancelRefused(cancel.Member, cancel.ClientId, cancel.OldClientId, WasReplace: false, order, refusal));
        }
    }

    private void Replace(ReplaceOrder replace)
    {
        var order = TargetOf(replace.Member, replace.OldClientId);
        if ((CheckChange(order, replace.Terms.ClientId, replace.Expected) ?? Replace(order!, replace.Terms)) is { } refusal)
        {
            state.Emit(new CancelRefused(replace.Member, replace.Terms.ClientId, replace.OldClientId, WasReplace: true, order, refusal));
        }
    }

    /// <summary>A working order is changed only by its latest name. One that has ended is found by any, so that the refusal can say so.</summary>
    private MemberOrder? TargetOf(string member, string name) => state.Blotter.Find(member, name)
        ?? (state.Blotter.FindByAnyName(member, name) is { Status: not OrderStatus.Working } ended ? ended : null);

    private Refusal? CheckChange(MemberOrder? order, string newName, OrderReference? expected) =>
        order is null ? NoSuchOrder
        : expected?.MismatchWith(order) is { } field ? new Refusal(Cause.BadReplace, $"{field} is not that of the order with this OrigClOrdID")
        : order.Status != OrderStatus.Working ? TooLate
        : state.CheckName(order.Member, newName);

    private Refusal? Replace(MemberOrder order, OrderTerms asked)
    {
        var terms = asked with { Account = asked.Account ?? order.Terms.Account };
        if ((terms.Contract, terms.Account) != (order.Terms.Contract, order.Terms.Account))
        {
            return new Refusal(Cause.BadReplace, "a replace cannot change the contract or the account");
        }

        var refusal = state.CheckParties(order.Member, terms) ?? (terms.Quantity <= order.Filled ? BelowFilled : null);
        return refusal ?? RefusalOf(SystemOf(order).Replace(Offer(order with { Terms = terms })), order);
    }

    private Refusal? Cancel(MemberOrder order, string? clientId, Refusal? reason)
    {
        _cancelling = (clientId, reason);
        var cause = SystemOf(order).Cancel(order.Id, state.AccountOf(order).Number);
        _cancelling = default;
        return RefusalOf(cause, order);
    }

    private void CancelMany(MassCancel cancel)
    {
        var scope = cancel.Scope;
        var isUnknown = scope.Contracts?.All(name => state.Books.Find(name) is null) == true
            || (scope.Underlying is { } underlying && state.Books.On(underlying) is []);
        var refusal = isUnknown ? Refusal.Of(Cause.UnknownContract, Exchange.Nadex) : null;
        var count = CancelAll(state.WorkingOf(cancel.Member, scope), new Refusal(Cause.MassCancel, "cancelled with others on request"));
        state.Emit(new MassCancelled(cancel.Member, cancel.ClientId, scope, count, refusal));
    }

    private void Quote(MassQuote quote)
    {
        List<MemberOrder> sides = [];
        foreach (var side in quote.Sides)
        {
            var noRoom = side.Quantity > 0 ? state.CheckRoom(quote.Member, sides.Count + 1) : null;
            if ((state.CheckParties(quote.Member, side) ?? noRoom) is { } refusal)
            {
                _refused.Add(new RefusedQuote(side, refusal));
            }
            else
            {
                // Only Nadex has post-only orders, and there every quote is one (Rule 5.10(b)).
                var type = state.Books[side.Contract].Product.Exchange == Exchange.Nfx ? OrderType.Limit
                    : side.Type == OrderType.Limit ? OrderType.PostOnlyReject
                    : side.Type;
                sides.Add(NewOrder(quote.Member, side with { Type = type }) with { QuoteId = quote.QuoteId });
            }
        }

        foreach (var ofSystem in sides.GroupBy(SystemOf))
        {
            ofSystem.Key.Quotes.Enter([.. ofSystem.Select(Offer)]);
        }

        state.Emit(new Quoted(quote.Member, quote.QuoteId, [.. _refused]));
    }

    private MemberOrder NewOrder(string member, OrderTerms terms) =>
        new(++state.Counts.Orders, member, terms with { Account = terms.Account ?? member });

    private OrderRequest Offer(MemberOrder order) => state.RequestOf(_offered[order.Id] = order);

    private TradingSystem SystemOf(MemberOrder order) => state.Books.SystemOf(state.Books[order.Terms.Contract]);

    private Refusal? RefusalOf(Cause cause, MemberOrder order) => cause == Cause.None ? null : Refusal.Of(cause, SystemOf(order).Exchange);
}
