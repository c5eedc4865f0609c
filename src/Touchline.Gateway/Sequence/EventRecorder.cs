using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;

namespace Touchline.Gateway.Sequence;

/// <summary>Carries one trading system's events into the blotter and the accounts, and reports them.</summary>
internal sealed class EventRecorder(VenueState state, Exchange exchange) : IVenueSink, IAccountCheck
{
    public Cause Check(Book book, in OrderRequest order, in OrderRequest replaced) =>
        state.Clearing.Check(state.House.Accounts[order.Account], state.Books[book.Name], order, replaced);

    public void Accept(in VenueEvent venueEvent)
    {
        switch (venueEvent.Type)
        {
            case VenueEventType.Accepted:
                Change(null, state.Orders.Offered(venueEvent.Id), OrderChange.Accepted);
                break;
            case VenueEventType.Replaced:
                Change(state.Blotter[venueEvent.Id], state.Orders.Offered(venueEvent.Id), OrderChange.Replaced);
                break;
            case VenueEventType.Rejected:
                state.Orders.Refused(venueEvent.Id, Refusal.Of(venueEvent.Cause, exchange));
                break;
            case VenueEventType.Cancelled:
                Cancel(state.Blotter[venueEvent.Id], venueEvent.Cause);
                break;
            case VenueEventType.Repriced:
                Reprice(state.Blotter[venueEvent.Id], venueEvent.Price, venueEvent.Cause);
                break;
            case VenueEventType.Triggered:
                Trigger(state.Blotter[venueEvent.Id]);
                break;
            case VenueEventType.Trade:
                Trade(venueEvent);
                break;
            case VenueEventType.Block:
                Block(venueEvent);
                break;
            case VenueEventType.Leg:
                ClearBothSides(venueEvent, CaptureKind.Leg);
                break;
            case VenueEventType.Phase:
                state.Contracts.Announce(ListedOf(venueEvent));
                break;
        }
    }

    private ListedBook ListedOf(in VenueEvent venueEvent) => state.Books[state.Books[exchange].Books.Find(venueEvent.Book)!.Name];

    private void Cancel(MemberOrder order, Cause cause)
    {
        var (terms, reason) = cause == Cause.Requested ? state.Orders.Cancelling(order) : (order.Terms, Refusal.Of(cause, exchange));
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
        var execution = new Execution(++state.Counts.Trades, trade.Price, trade.Quantity);
        var (buy, sell) = (trade.FillOf(Side.Buy).Id, trade.FillOf(Side.Sell).Id);
        state.Emit(new Trade(execution.Trade, listed.Name, listed.SecurityId, trade.Price, trade.Quantity, buy, sell));
        Fill(state.Blotter[trade.Id], listed, execution);
        Fill(state.Blotter[trade.ContraId], listed, execution);
        ReviewPositions(trade);
    }

    private void Block(in VenueEvent block)
    {
        var listed = ListedOf(block);
        state.Emit(new Trade(++state.Counts.Trades, listed.Name, listed.SecurityId, block.Price, block.Quantity, Buy: 0, Sell: 0)
        {
            Kind = block.Cause == Cause.LateReport ? TradeKind.LateBlock : TradeKind.Block,
        });
        ClearBothSides(block, CaptureKind.Block);
    }

    private void ClearBothSides(in VenueEvent trade, CaptureKind kind)
    {
        var listed = ListedOf(trade);
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            var party = new TradeSide(state.House.Accounts[trade.FillOf(side).Account], side, trade.FillOf(side).Id);
            state.Clearing.Clear(party, listed, trade.Price, trade.Quantity);
            if (listed.Product.Strategy is null)
            {
                state.Emit(state.Clearing.Capture(kind, party, listed, trade.Price, trade.Quantity));
            }
        }

        ReviewPositions(trade);
    }

    private void ReviewPositions(in VenueEvent trade)
    {
        foreach (var (leg, _) in state.Books.LegsOf(ListedOf(trade)))
        {
            state.Reporting.Review(state.House.Accounts[trade.Account], leg.Product);
            state.Reporting.Review(state.House.Accounts[trade.ContraAccount], leg.Product);
        }
    }

    private void Fill(MemberOrder order, ListedBook listed, Execution execution)
    {
        var filled = order.Filled + (int)execution.Quantity;
        var after = order with
        {
            Filled = filled,
            Turnover = order.Turnover + (execution.Price.ToDecimal() * execution.Quantity),
            Status = filled == order.Terms.Quantity ? OrderStatus.Filled : OrderStatus.Working,
        };
        Change(order, after, OrderChange.Filled, execution: execution);
        state.Clearing.Clear(new TradeSide(state.AccountOf(order), order.Terms.Side, order.Id), listed, execution.Price, execution.Quantity);
    }

    private void Change(MemberOrder? before, MemberOrder after, OrderChange change, Refusal? reason = null, Execution? execution = null)
    {
        if (before is not null)
        {
            state.Clearing.Reserve(before, -before.Remaining);
        }

        state.Clearing.Reserve(after, after.Remaining);
        state.Blotter.Put(after);
        state.MarkChanged(state.Books[after.Terms.Contract]);

        // A mass quote has one answer for all the sides that it enters and replaces.
        if (!after.IsQuote || (change != OrderChange.Accepted && reason?.Cause != Cause.Requoted))
        {
            var renamed = before?.Terms.ClientId != after.Terms.ClientId ? before?.Terms.ClientId : null;
            state.Emit(
                new OrderReport(++state.Counts.Reports, change, after) { OldClientId = renamed, Reason = reason, Execution = execution });
        }
    }
}
