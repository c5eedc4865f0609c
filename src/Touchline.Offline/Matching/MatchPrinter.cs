using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Output;
using Touchline.Output.Records;
using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Matching;
using static Touchline.Venue.VenueEventType;
using Phase = Touchline.Venue.Phase;

namespace Touchline.Offline.Matching;

/// <summary>Prints a trading system's events with the names that the order file uses.</summary>
internal sealed class MatchPrinter(RecordPrinter records, OrderIds ids, Numbering accounts) : IVenueSink
{
    private const string Resting = "resting";

    private readonly List<RecordField> _fields = [];
    private (long Accepted, long Refused, long Trades, long Lots) _counts;
    private int _decimals;

    public static string[] Types => [.. Words<VenueEventType>.All.Except([Words<VenueEventType>.Of(CancelRejected)]), Resting];

    public static string[] Columns =>
    [
        "time", "contract", "action", "id", "account", "side", "order_type", "buy", "sell", "price", "quantity", "stop", "tif", "confirmation",
        "trade", "aggressor", "phase", "executed", "was", "settlement", "unrounded", "cause", "reason",
    ];

    public TradingSystem System { get; set; } = null!;

    /// <summary>The action of the row in hand, which a refusal names.</summary>
    public RowAction Action { get; set; }

    public void Accept(in VenueEvent venueEvent)
    {
        var (type, book) = (venueEvent.Type == CancelRejected ? Rejected : venueEvent.Type, System.Books.Find(venueEvent.Book));
        Start(venueEvent.Time, book?.Name, book);
        if (type is Trade or Leg or Priced or Block or Efp or Efr or Eoo or Busted or Adjusted)
        {
            AddTrade(venueEvent);
        }
        else
        {
            AddOthers(venueEvent, type);
        }

        Finish(type, venueEvent.Cause);
        _counts.Lots += type is Trade or Block or Efp or Efr or Eoo ? venueEvent.Quantity : 0;
    }

    public void PrintRefusal(Cause cause, string? contract, string? id, string? account)
    {
        Start(System.Last.Now, contract, null);
        Add(new("action", Words<RowAction>.Of(Action)), new("id", id), new("account", account));
        Finish(Rejected, cause);
    }

    public void PrintResting(Book book)
    {
        foreach (var order in book.Resting())
        {
            var terms = order.Terms;
            Start(System.Last.Now, book.Name, book);
            Add(new("id", ids[terms.Id]), new("account", accounts[terms.Account]), new("side", Words<Side>.Of(terms.Side)));
            Add(new("order_type", Words<OrderType>.Of(terms.Type)), PriceField("price", terms.Price), new("quantity", terms.Quantity));
            Add(PriceField("stop", terms.StopPrice), new("tif", Words<TimeInForce>.Of(terms.TimeInForce)));
            Add(new RecordField("confirmation", order.Confirmation));
            Print(Resting);
        }
    }

    public void PrintSummary(long rows)
    {
        records.Flush();
        Messages.Note(
            $"rows: {rows:N0}, orders accepted: {_counts.Accepted:N0}, refusals: {_counts.Refused:N0}, trades: {_counts.Trades:N0}, "
            + $"lots traded: {_counts.Lots:N0}, orders resting: {System.WorkingOrders:N0}");
    }

    /// <summary>A trade names orders and no accounts (NFX Chapter IV, Section 5(e)).</summary>
    private void AddTrade(in VenueEvent trade)
    {
        Add(new("buy", ids[trade.FillOf(Side.Buy).Id]), new("sell", ids[trade.FillOf(Side.Sell).Id]), PriceField("price", trade.Price));
        Add(new("quantity", trade.Quantity), new("trade", trade.Number));
        Add(trade.Type switch
        {
            Trade when trade.Phase == Phase.Open => [new("aggressor", Words<Side>.Of(trade.Side))],
            Block or Efp or Efr or Eoo => [new("executed", trade.Executed)],
            Adjusted => [PriceField("was", trade.Basis)],
            Priced => [PriceField("settlement", trade.Basis)],
            _ => [],
        });
    }

    private void AddOthers(in VenueEvent each, VenueEventType type)
    {
        // A refused quantity may be too large to have been kept.
        var hasTerms = each.Quantity is not (0 or int.MaxValue or int.MinValue);
        Add(new RecordField("action", type == Rejected ? Words<RowAction>.Of(Action) : null));
        Add(new("id", ids[each.Id]), new("account", accounts[each.Account]));
        Add(new RecordField("side", hasTerms ? Words<Side>.Of(each.Side) : null));
        Add(PriceField("price", each.Price), new("quantity", hasTerms ? each.Quantity : null));
        Add(type switch
        {
            VenueEventType.Phase => [new("phase", Words<Phase>.Of(each.Phase))],
            Average => [PriceField("unrounded", each.Basis)],
            _ when each.Number != 0 => [new(type == Rejected ? "trade" : "confirmation", each.Number)],
            _ => [],
        });
    }

    private void Start(Timestamp time, string? contract, Book? book)
    {
        _decimals = book?.Terms.Tick.Decimals ?? 0;
        _fields.Clear();
        Add(new("time", time == default ? null : time), new("contract", contract));
    }

    private void Finish(VenueEventType type, Cause cause)
    {
        if (cause != Cause.None)
        {
            Add(new("cause", Words<Cause>.Of(cause)), new("reason", Causes.Explain(cause, System.Exchange)));
        }

        Print(Words<VenueEventType>.Of(type));
        _counts.Accepted += type == Accepted ? 1 : 0;
        _counts.Refused += type == Rejected ? 1 : 0;
        _counts.Trades += type is Trade or Block or Efp or Efr or Eoo ? 1 : 0;
    }

    private RecordField PriceField(string name, Price price) => new(name, price, _decimals);

    private void Add(params ReadOnlySpan<RecordField> fields) => _fields.AddRange(fields);

    private void Print(string type) => records.Print(type, CollectionsMarshal.AsSpan(_fields));
}
