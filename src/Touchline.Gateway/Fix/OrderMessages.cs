using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Side = Touchline.Venue.Side;

namespace Touchline.Gateway.Fix;

/// <summary>What a member is told of its orders. None of it names or numbers another member's order.</summary>
internal static class OrderMessages
{
    public const string NoOrderId = "NONE";

    private const int Repricing = 3, MarketOption = 8;

    public static Message Of(OrderReport report) => About(report.Order, report.Time)
        .With(Tags.ExecID, report.Number)
        .With(Tags.ExecType, FixCodes.ExecTypeOf(report.Change))
        .With(Tags.OrigClOrdID, report.OldClientId)
        .With(Tags.SecondaryExecID, report.Execution?.Trade)
        .With(Tags.LastPx, report.Execution?.Price)
        .With(Tags.LastQty, report.Execution?.Quantity)
        .With(Tags.OrdRejReason, report.Change == OrderChange.Rejected ? FixCodes.OrderReasonOf(report.Reason!.Cause) : null)
        .With(Tags.ExecRestatementReason,
            report.Change switch { OrderChange.Repriced => Repricing, OrderChange.Triggered => MarketOption, _ => null })
        .With(Tags.Text, report.Change == OrderChange.Triggered ? "the stop was triggered" : report.Reason?.Text);

    /// <summary>The answer to a status request.</summary>
    public static Message StatusOf(MemberOrder order, Timestamp time) => About(order, time).With(Tags.ExecID, "0").With(Tags.ExecType, "I");

    public static Message Of(CancelRefused refused) => FixMessages.Of("9")
        .With(Tags.OrderID, IdOf(refused.Order))
        .With(Tags.ClOrdID, refused.ClientId)
        .With(Tags.OrigClOrdID, refused.OldClientId)
        .With(Tags.OrdStatus, FixCodes.StatusOf(refused.Order))
        .With(Tags.CxlRejResponseTo, refused.WasReplace ? "2" : "1")
        .With(Tags.CxlRejReason, FixCodes.CancelReasonOf(refused.Reason.Cause))
        .With(Tags.TransactTime, refused.Time)
        .With(Tags.Text, refused.Reason.Text);

    public static Message Of(MassCancelled cancelled)
    {
        if (cancelled.Scope.QuotesOnly)
        {
            var status = cancelled.Reason is not null ? QuoteStatus.REJECTED : cancelled.Scope.Contracts is null ? 4 : 1;
            return FixMessages.Of("b").With(Tags.QuoteID, cancelled.ClientId).With(Tags.QuoteStatus, status)
                .With(Tags.Text, cancelled.Reason?.Text);
        }

        var type = cancelled.Scope switch { { Contracts: not null } => "1", { Underlying: not null } => "2", _ => "7" };
        return FixMessages.Of("r")
            .With(Tags.ClOrdID, cancelled.ClientId)
            .With(Tags.OrderID, NoOrderId)
            .With(Tags.MassCancelRequestType, type)
            .With(Tags.MassCancelResponse, cancelled.Reason is null ? type : "0")
            .With(Tags.MassCancelRejectReason, cancelled.Reason is null ? null : type)
            .With(Tags.TotalAffectedOrders, cancelled.Orders)
            .With(Tags.TransactTime, cancelled.Time)
            .With(Tags.Text, cancelled.Reason?.Text);
    }

    /// <summary>It lists the sides that were refused; all others were taken.</summary>
    public static Message Of(Quoted quoted, int sides)
    {
        var answer = FixMessages.Of("b")
            .With(Tags.QuoteID, quoted.QuoteId)
            .With(Tags.QuoteStatus, quoted.Refused.Count == sides && sides > 0 ? QuoteStatus.REJECTED : QuoteStatus.ACCEPTED)
            .With(Tags.Text, string.Join("; ", quoted.Refused.Select(each => each.Reason.Text).Distinct()));
        return quoted.Refused.Count == 0 ? answer : answer.With(
            FixMessages.Entry(Tags.NoQuoteSets, Tags.QuoteSetID, Tags.TotNoQuoteEntries, Tags.NoQuoteEntries)
                .With(Tags.QuoteSetID, "refused").With(Tags.TotNoQuoteEntries, quoted.Refused.Count).With(quoted.Refused.Select(EntryOf)));
    }

    private static Group EntryOf(RefusedQuote refused)
    {
        var (side, isBid) = (refused.Side, refused.Side.Side == Side.Buy);
        return FixMessages
            .Entry(Tags.NoQuoteEntries, Tags.QuoteEntryID, Tags.Symbol, Tags.BidPx, Tags.OfferPx, Tags.BidSize, Tags.OfferSize,
                Tags.QuoteEntryRejectReason)
            .With(Tags.QuoteEntryID, side.ClientId)
            .With(Tags.Symbol, side.Contract)
            .With(isBid ? Tags.BidPx : Tags.OfferPx, side.Price)
            .With(isBid ? Tags.BidSize : Tags.OfferSize, side.Quantity)
            .With(Tags.QuoteEntryRejectReason, FixCodes.QuoteReasonOf(refused.Reason.Cause));
    }

    private static string IdOf(MemberOrder? order) => order?.Id > 0 ? $"{order.Id}" : NoOrderId;

    private static Message About(MemberOrder order, Timestamp time)
    {
        var (terms, isPostOnly) = (order.Terms, FixCodes.PostOnly.CodeOf(order.Terms.Type) is not null);
        return FixMessages.Of("8")
            .With(Tags.OrderID, IdOf(order))
            .With(Tags.ClOrdID, terms.ClientId)
            .With(Tags.SecondaryClOrdID, order.QuoteId)
            .With(Tags.OrdStatus, FixCodes.StatusOf(order))
            .With(Tags.Account, terms.Account)
            .With(terms.User is null ? [] : [AccountMessages.Party(terms.User, PartyRole.ORDER_ORIGINATION_TRADER)])
            .With(Tags.Symbol, terms.Contract)
            .With(Tags.Side, FixCodes.Sides.CodeOf(terms.Side))
            .With(Tags.OrdType, isPostOnly ? "2" : FixCodes.Types.CodeOf(terms.Type))
            .With(Tags.ExecInst, isPostOnly ? "6" : null)
            .With(Tags.TimeInForce, FixCodes.TimesInForce.CodeOf(terms.TimeInForce))
            .With(Tags.ExpireDate, terms.GoodTill)
            .With(Tags.OrderQty, terms.Quantity)
            .With(Tags.Price, terms.Price)
            .With(Tags.StopPx, terms.StopPrice)
            .With(Tags.MaxFloor, terms.Display == 0 ? null : terms.Display)
            .With(Tags.LeavesQty, order.Remaining)
            .With(Tags.CumQty, order.Filled)
            .With(Tags.AvgPx, order.Filled == 0 ? 0 : order.Turnover / order.Filled)
            .With(Tags.TransactTime, time);
    }
}
