using System.Globalization;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Output.Records;
using Touchline.Venue;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Reports;

/// <summary>Prints the entries of a venue's sequence as events.</summary>
internal sealed class EntryPrinter(OutputFormat format, IReadOnlySet<string>? emit) : IDisposable
{
    public static readonly string[] Types = ["book", "order", "quote", "refused", "trade", "block", "cleared", "posting", "standing", "large-trader"];

    /// <summary>What a running venue prints unless told otherwise.</summary>
    public static readonly HashSet<string> LiveTypes = ["trade", "large-trader"];

    private static readonly string[] Columns =
    [
        "time", "contract", "security_id", "phase", "change", "order", "member", "account", "user", "client_id", "quote_id", "side",
        "order_type", "tif", "price", "stop_price", "quantity", "filled", "remaining", "trade", "fill_price", "fill_quantity", "buy",
        "sell", "kind", "amount", "position", "cash", "variation", "standing", "holder", "reportable", "reason",
    ];

    private readonly RecordPrinter _printer = new(format, emit, Columns);

    public static RecordField Dollars(string name, decimal amount) =>
        RecordField.Decimal(name, amount.ToString("0.00#######", CultureInfo.InvariantCulture));

    public static RecordField[] FieldsOf(Posting posting) =>
    [
        TimeOf(posting),
        new("account", posting.Account),
        new("kind", Words<PostingKind>.Of(posting.Kind)),
        new("contract", posting.Contract),
        new("trade", posting.Trade),
        new("quantity", posting.Contract is null ? null : (long?)posting.Quantity),
        new("price", posting.Price),
        new("position", posting.Contract is null ? null : (long?)posting.Position),
        Dollars("amount", posting.Amount),
        Dollars("cash", posting.Cash),
        Dollars("variation", posting.Variation),
    ];

    public void Print(Entry entry)
    {
        var time = TimeOf(entry);
        switch (entry)
        {
            case BookStatus book:
                _printer.Print("book", time, new("contract", book.Contract), new("security_id", book.SecurityId),
                    new("phase", Words<Phase>.Of(book.Phase)), new("reason", book.Reason));
                break;
            case OrderReport report:
                Print("order", () => [time, .. FieldsOf(report)]);
                break;
            case MassQuote quote:
                Print(quote, time);
                break;
            case Quoted quoted:
                quoted.Refused.ToList().ForEach(refused => Print("refused", () =>
                    [time, new("member", quoted.Member), new("quote_id", quoted.QuoteId), .. FieldsOf(refused.Side),
                        new("reason", refused.Reason.Text)]));
                break;
            case CancelRefused refused:
                _printer.Print("refused", time, new("member", refused.Member), new("client_id", refused.ClientId),
                    new("order", refused.Order?.Id), new("reason", refused.Reason.Text));
                break;
            case Trade trade:
                _printer.Print("trade", time, new("contract", trade.Contract), new("trade", trade.Number), new("price", trade.Price),
                    new("quantity", trade.Quantity), new("buy", OrderOf(trade.Buy)), new("sell", OrderOf(trade.Sell)),
                    new("kind", trade.Kind == TradeKind.Book ? null : Words<TradeKind>.Of(trade.Kind)));
                break;
            case ReportBlock block:
                _printer.Print("block", time, new("member", block.Member), new("client_id", block.ReportId), new("contract", block.Contract),
                    new("change", "reported"), new("account", block.Account), new("side", Words<Side>.Of(block.Side)), new("price", block.Price),
                    new("quantity", block.Quantity));
                break;
            case BlockStatus block:
                _printer.Print("block", time, new("member", block.Member), new("client_id", block.ReportId), new("contract", block.Contract),
                    new("change", Words<BlockState>.Of(block.State)), new("trade", block.Trade), new("reason", block.Reason?.Text));
                break;
            case TradeCaptured cleared:
                _printer.Print("cleared", time, new("kind", Words<CaptureKind>.Of(cleared.Kind)), new("contract", cleared.Contract),
                    new("account", cleared.Account), new("order", OrderOf(cleared.Order)), new("trade", cleared.Trade),
                    new("side", Words<Side>.Of(cleared.Side)), new("price", cleared.Price), new("quantity", cleared.Quantity));
                break;
            case Posting posting:
                Print("posting", () => FieldsOf(posting));
                break;
            case StandingChange change:
                _printer.Print("standing", time, new("account", change.Account), new("contract", change.Contract),
                    new("standing", Words<Standing>.Of(change.Standing)));
                break;
            case LargeTrader trader:
                _printer.Print("large-trader", time, new("holder", trader.Holder), new("contract", trader.Contract),
                    new("reportable", trader.IsReportable));
                break;
        }
    }

    public void Flush() => _printer.Flush();

    public void Dispose() => _printer.Dispose();

    /// <summary>On the feed's clock there is no time before the first event.</summary>
    private static RecordField TimeOf(Entry entry) => new("time", entry.Time == default ? null : (Timestamp?)entry.Time);

    private static long? OrderOf(long id) => id == 0 ? null : id;

    private static RecordField[] FieldsOf(OrderReport report) =>
    [
        new("change", Words<OrderChange>.Of(report.Change)),
        new("order", OrderOf(report.Order.Id)),
        new("member", report.Order.Member),
        new("quote_id", report.Order.QuoteId),
        .. FieldsOf(report.Order.Terms),
        new("filled", report.Order.Filled),
        new("remaining", report.Order.Remaining),
        new("trade", report.Execution?.Trade),
        new("fill_price", report.Execution?.Price),
        new("fill_quantity", report.Execution?.Quantity),
        new("reason", report.Reason?.Text),
    ];

    private static RecordField[] FieldsOf(OrderTerms terms) =>
    [
        new("account", terms.Account),
        new("user", terms.User),
        new("client_id", terms.ClientId),
        new("contract", terms.Contract),
        new("side", Words<Side>.Of(terms.Side)),
        new("order_type", Words<OrderType>.Of(terms.Type)),
        new("tif", Words<TimeInForce>.Of(terms.TimeInForce)),
        new("price", terms.Price),
        new("stop_price", terms.StopPrice),
        new("quantity", terms.Quantity),
    ];

    private void Print(MassQuote quote, RecordField time)
    {
        foreach (var side in quote.Sides)
        {
            Print("quote", () => [time, new("member", quote.Member), new("quote_id", quote.QuoteId), .. FieldsOf(side)]);
        }
    }

    /// <summary>An event that is not printed is only counted, which keeps the venue's thread from spelling out every quote.</summary>
    private void Print(string type, Func<RecordField[]> fields) => _printer.Print(type, emit?.Contains(type) == false ? [] : fields());
}
