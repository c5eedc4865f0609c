using QuickFix;
using QuickFix.Fields;
using Touchline.Gateway.Sequence;
using Touchline.Venue;
using Side = Touchline.Venue.Side;

namespace Touchline.Gateway.Fix;

/// <summary>Trade capture: members' reports of block trades, and the venue's reports of what was cleared.</summary>
internal static class TradeMessages
{
    private const int BlockTrade = 1, Alleged = 1, LegOfCombination = 2;

    /// <summary>The first side of the report is the member's own, and the second names the counterparty's account.</summary>
    /// <exception cref="BadRequestException">It cannot be used.</exception>
    public static MemberCommand CommandOf(string member, Message report)
    {
        var (id, contract) = (report.RequiredName(Tags.TradeReportID), report.RequiredName(Tags.Symbol));
        if (report.Text(Tags.TrdType) != $"{BlockTrade}")
        {
            throw RequestFields.Wrong(Tags.TrdType, "must be 1 (a block trade)");
        }

        if (report.Text(Tags.TradeReportType) is not (null or "0" or "2"))
        {
            throw RequestFields.Wrong(Tags.TradeReportType, "must be 0 (submit) or 2 (accept)");
        }

        return (report.Text(Tags.TradeReportTransType) ?? "0", report.Groups(Tags.NoSides).ToArray()) switch
        {
            ("1", _) => new WithdrawBlock(member, id, report.RequiredName(Tags.TradeReportRefID), contract),
            ("0", [var own, var other]) when own.Choice(Tags.Side, FixCodes.Sides) is { } side && other.Choice(Tags.Side, FixCodes.Sides) != side =>
                new ReportBlock(
                    member, id, contract, side, report.Price(Tags.LastPx)!.Value, report.Quantity(Tags.LastQty)!.Value, own.Name(Tags.Account) ?? member,
                    other.RequiredName(Tags.Account), report.Time(Tags.TransactTime)),
            ("0", _) => throw RequestFields.Wrong(Tags.NoSides, "must be 2: the member's own side, then the opposite one"),
            _ => throw RequestFields.Wrong(Tags.TradeReportTransType, "must be 0 (new) or 1 (cancel)"),
        };
    }

    public static Message Of(BlockStatus status) => FixMessages.Of("AR")
        .With(Tags.TradeReportID, status.ReportId)
        .With(Tags.TrdType, BlockTrade)
        .With(Tags.ExecType, status.State switch
        {
            BlockState.Waiting => "A",
            BlockState.Matched => "F",
            BlockState.Withdrawn => "4",
            BlockState.Lapsed => "C",
            _ => "8",
        })
        .With(Tags.TrdRptStatus, status.State == BlockState.Rejected ? 1 : 0)
        .With(Tags.SecondaryExecID, status.Trade)
        .With(Tags.Symbol, status.Contract)
        .With(Tags.TransactTime, status.Time)
        .With(Tags.Text, status.Reason?.Text);

    /// <summary>Shows the counterparty a report that waits for its own, with its side first.</summary>
    public static Message AllegedOf(ReportBlock report, DateOnly tradeDate) => FixMessages.Of("AE")
        .With(Tags.TradeReportID, $"{report.Member}-{report.ReportId}")
        .With(Tags.TradeReportType, Alleged)
        .With(Tags.TrdType, BlockTrade)
        .With(Tags.PreviouslyReported, false)
        .With(Tags.Symbol, report.Contract)
        .With(Tags.LastQty, report.Quantity)
        .With(Tags.LastPx, report.Price)
        .With(Tags.TradeDate, tradeDate)
        .With(Tags.TransactTime, report.Executed)
        .With(SideOf(report.Side.Opposite(), order: 0, report.Counterparty), SideOf(report.Side, order: 0, report.Account));

    public static Message Of(TradeCaptured trade) => FixMessages.Of("AE")
        .With(Tags.TradeReportID, $"{trade.Trade}-{FixCodes.Sides.CodeOf(trade.Side)}-{trade.Contract}")
        .With(Tags.TrdType, trade.Order == 0 ? BlockTrade : 0)
        .With(Tags.ExecType, "F")
        .With(Tags.UnsolicitedIndicator, true)
        .With(Tags.SecondaryExecID, trade.Trade)
        .With(Tags.PreviouslyReported, false)
        .With(Tags.Symbol, trade.Contract)
        .With(Tags.LastQty, trade.Quantity)
        .With(Tags.LastPx, trade.Price)
        .With(Tags.TradeDate, trade.TradeDate)
        .With(Tags.MultiLegReportingType, trade.Kind == CaptureKind.Block ? null : LegOfCombination)
        .With(Tags.TransactTime, trade.Time)
        .With(SideOf(trade.Side, trade.Order, trade.Account));

    private static Group SideOf(Side side, long order, string account) => FixMessages.Entry(Tags.NoSides, Tags.Side, Tags.OrderID, Tags.Account)
        .With(Tags.Side, FixCodes.Sides.CodeOf(side)).With(Tags.OrderID, order == 0 ? OrderMessages.NoOrderId : $"{order}").With(Tags.Account, account);
}
