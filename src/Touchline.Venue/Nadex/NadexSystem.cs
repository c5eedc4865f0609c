using Touchline.Venue.Books;
using Touchline.Venue.Matching;

namespace Touchline.Venue.Nadex;

/// <summary>Nadex Rules 5.10 to 5.12: limit orders by price and time, and market makers' post-only orders.</summary>
internal sealed class NadexSystem(IVenueSink sink, VenueOptions options) : TradingSystem(sink, options)
{
    public override Exchange Exchange => Exchange.Nadex;

    /// <summary>Opens a book in continuous trading. Null when the system is at its capacity.</summary>
    public Book? Open(string name, in BookTerms terms) => Phases.Add(name, terms with { Algorithm = Algorithm.PriceTime }, Phase.Open);

    /// <summary>The filings have no self-match prevention.</summary>
    public override Cause SetAccount(int account, in AccountTerms terms) =>
        base.SetAccount(account, terms with { SelfMatch = SelfMatch.Allow });

    protected override Cause CheckKind(Book book, in OrderRequest order, in OrderRequest replaced) =>
        !(order.Type == OrderType.Limit || order.IsPostOnly) || order.Display != 0 || !order.StopPrice.IsNone ? Cause.TypeNotAllowed
        : order.TimeInForce == TimeInForce.Gtd || (order.IsPostOnly && order.IsImmediate) ? Cause.TimeInForceNotAllowed
        : order.IsPostOnly && ChecksAccounts && !Accounts[order.Account].Terms.IsMarketMaker ? Cause.NotMarketMaker
        : Cause.None;

    public override void Enter(Book book, int slot)
    {
        if (!Matcher.Match(book, slot))
        {
            return;
        }

        ref readonly var order = ref Orders[slot].Terms;
        if (!order.IsPostOnly || !book.PostOnly(order.Side.Opposite()).Meets(order.Price))
        {
            Executions.Rest(book, slot);
        }
        else if (order.Type == OrderType.PostOnlyReject)
        {
            Executions.Cancel(book, slot, Cause.PostOnlyReject);
        }
        else
        {
            Adjust(book, slot);
        }
    }

    /// <summary>Rule 5.10(b)(ii): the balance rests one tick short of the best opposite post-only order.</summary>
    private void Adjust(Book book, int slot)
    {
        ref var order = ref Orders[slot];
        var opposite = book.PostOnly(order.Terms.Side.Opposite()).Best.Price;
        var price = order.Terms.Side == Side.Buy ? opposite - book.Terms.Tick : opposite + book.Terms.Tick;
        if (book.Terms.Check(price) != Cause.None)
        {
            Executions.Cancel(book, slot, Cause.NoRoomToAdjust);
            return;
        }

        order.Terms.Price = price;
        Events.Emit(VenueEventType.Repriced, order, Cause.PostOnlyAdjust);
        Executions.Rest(book, slot);
    }
}
