using Touchline.Market;
using Touchline.Venue.Accounts;
using Touchline.Venue.Books;
using Touchline.Venue.Events;
using Touchline.Venue.Members;
using Touchline.Venue.Orders;

namespace Touchline.Gateway.Sequence;

/// <summary>Carries one trading system's events into the blotter and the accounts, and reports them.</summary>
internal sealed class Ledger(Floor floor, Exchange exchange) : IVenueSink, IAccountCheck
{
    public Cause Check(Book book, in OrderRequest order, in OrderRequest replaced) =>
        floor.House.Check(floor.House.Accounts[order.Account], floor.Board[book.Name].Product, order, replaced);

    public void Accept(in VenueEvent venueEvent)
    {
        switch (venueEvent.Type)
        {
            case VenueEventType.Accepted:
                Change(null, floor.Desk.Offered(venueEvent.Id), OrderChange.Accepted);
                break;
            case VenueEventType.Replaced:
                Change(floor.Blotter[venueEvent.Id], floor.Desk.Offered(venueEvent.Id), OrderChange.Replaced);
                break;
            case VenueEventType.Rejected:
                floor.Desk.Refused(venueEvent.Id, Refusal.Of(venueEvent.Cause, exchange));
                break;
            case VenueEventType.Cancelled:
                Cancel(floor.Blotter[venueEvent.Id], venueEvent.Cause);
                break;
            case VenueEventType.Repriced:
                Reprice(floor.Blotter[venueEvent.Id], venueEvent.Price, venueEvent.Cause);
                break;
            case VenueEventType.Triggered:
                Trigger(floor.Blotter[venueEvent.Id]);
                break;
            case VenueEventType.Trade:
                Trade(venueEvent);
                break;
            case VenueEventType.Phase:
                floor.Announce(ListedOf(venueEvent));
                break;
        }
    }

    private ListedBook ListedOf(in VenueEvent venueEvent) => floor.Board[floor.Board[exchange].Books.Find(venueEvent.Book)!.Name];

    private void Cancel(MemberOrder order, Cause cause)
    {
        var (terms, reason) = cause == Cause.Requested ? floor.Desk.Cancelling(order) : (order.Terms, Refusal.Of(cause, exchange));
        var (status, change) = reason?.Cause is Cause.Expired or Cause.SessionEnd
            ? (OrderStatus.Expired, OrderChange.Expired)
            : (OrderStatus.Cancelled, OrderChange.Cancelled);
        Change(order, order with { Terms = terms, Status = status }, change, reason);
    }

    private void Reprice(MemberOrder order, Price price, Cause cause)
    {
        var terms =
            order.Terms with { Price = price, Type = order.Terms.Type == OrderType.MarketToLimit ? OrderType.Limit : order.Terms.Type };
        Change(order, order with { Terms = terms }, OrderChange.Repriced, Refusal.Of(cause, exchange));
    }

    private void Trigger(MemberOrder order)
    {
        var terms = order.Terms with { StopPrice = null, Type = order.Terms.Type == OrderType.Stop ? OrderType.Market : OrderType.Limit };
        Change(order, order with { Terms = terms }, OrderChange.Triggered);
    }

    private void Trade(in VenueEvent trade)
    {
        var listed = ListedOf(trade);
        var execution = new Execution(++floor.Counts.Trades, trade.Price, trade.Quantity);
        var (buy, sell) = (trade.FillOf(Side.Buy).Id, trade.FillOf(Side.Sell).Id);
        floor.Emit(new Trade(execution.Trade, listed.Name, listed.SecurityId, trade.Price, trade.Quantity, buy, sell));
        var taker = Fill(floor.Blotter[trade.Id], listed.Product, execution);
        var giver = Fill(floor.Blotter[trade.ContraId], listed.Product, execution);
        floor.Reporting.Review(taker, listed.Product);
        floor.Reporting.Review(giver, listed.Product);
    }

    private MemberAccount Fill(MemberOrder order, Product product, Execution execution)
    {
        var (account, side, filled) = (floor.AccountOf(order), order.Terms.Side, order.Filled + (int)execution.Quantity);
        var after = order with
        {
            Filled = filled,
            Turnover = order.Turnover + (execution.Price.ToDecimal() * execution.Quantity),
            Status = filled == order.Terms.Quantity ? OrderStatus.Filled : OrderStatus.Working,
        };
        Change(order, after, OrderChange.Filled, execution: execution);
        var amount = floor.House.Fill(account, product, side, execution.Price, execution.Quantity, floor.Board.Nfx.Session.TradeDate);
        floor.Emit(new Posting(account.Name, PostingKind.Trade, amount, account.Cash, account.Variation)
        {
            Contract = product.Name,
            Price = execution.Price,
            Quantity = side == Side.Buy ? execution.Quantity : -execution.Quantity,
            Position = account.StakeIn(product).Net,
            Trade = execution.Trade,
        });
        return account;
    }

    private void Change(MemberOrder? before, MemberOrder after, OrderChange change, Refusal? reason = null, Execution? execution = null)
    {
        if (before is not null)
        {
            floor.Reserve(before, -before.Remaining);
        }

        floor.Reserve(after, after.Remaining);
        floor.Blotter.Put(after);
        floor.Touch(floor.Board[after.Terms.Contract]);

        // A mass quote has one answer for all the sides that it enters and replaces.
        if (!after.IsQuote || (change != OrderChange.Accepted && reason?.Cause != Cause.Requoted))
        {
            var renamed = before?.Terms.ClientId != after.Terms.ClientId ? before?.Terms.ClientId : null;
            floor.Emit(
                new OrderReport(++floor.Counts.Reports, change, after) { OldClientId = renamed, Reason = reason, Execution = execution });
        }
    }
}
