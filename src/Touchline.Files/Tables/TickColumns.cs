using Touchline.Files.Text;

namespace Touchline.Files.Tables;

/// <summary>The columns that a table of ticks may have, and where one table has them. An absent column is at -1.</summary>
internal sealed class TickColumns(string[] keys)
{
    public static readonly TableColumn TimeColumn = new("time", TableColumn.TimeAliases) { Required = true };
    public static readonly TableColumn BidColumn = new("bid", "bid price", "bid_px", "bid_px_00", "best bid", "best bid price", "rate bid");
    public static readonly TableColumn AskColumn = new(
        "ask", "ask price", "ask_px", "ask_px_00", "best ask", "best ask price", "rate ask", "offer", "offer price", "best offer");

    public static readonly TableColumn PriceColumn = new("price", "trade price", "px", "last", "last price");

    private static readonly TableColumn DateColumn = new("date", "day", "trade date");
    private static readonly TableColumn SizeColumn = new("size", "quantity", "qty", "trade size", "last size", "volume", "vol", "amount");
    private static readonly TableColumn BidSizeColumn = new("bid-size", "bid_sz", "bid_sz_00", "bid volume", "bid qty", "bid quantity");
    private static readonly TableColumn AskSizeColumn = new("ask-size", "ask_sz", "ask_sz_00", "ask volume", "ask qty", "ask quantity", "offer size");
    private static readonly TableColumn SymbolColumn = new(
        "symbol", "instrument", "ticker", "sym", "pair", "currency pair", "contract", "underlying", "instrument_id", "security id");

    private static readonly TableColumn TypeColumn = new("type", "tick type");
    private static readonly TableColumn TradeIdColumn = new("trade-id");

    public static TableColumn[] All =>
    [
        TimeColumn, DateColumn, BidColumn, AskColumn, PriceColumn, SizeColumn, BidSizeColumn, AskSizeColumn, SymbolColumn, TypeColumn,
        TradeIdColumn,
    ];

    public int Count => keys.Length;

    public int Time { get; } = TimeColumn.FindIn(keys);

    public int Date { get; } = DateColumn.FindIn(keys);

    public int Bid { get; } = BidColumn.FindIn(keys);

    public int Ask { get; } = AskColumn.FindIn(keys);

    public int Price { get; } = PriceColumn.FindIn(keys);

    public int Size { get; } = SizeColumn.FindIn(keys);

    public int BidSize { get; } = BidSizeColumn.FindIn(keys);

    public int AskSize { get; } = AskSizeColumn.FindIn(keys);

    public int Symbol { get; } = SymbolColumn.FindIn(keys);

    public int Type { get; } = TypeColumn.FindIn(keys);

    public int TradeId { get; } = TradeIdColumn.FindIn(keys);

    /// <summary>Databento's column, where T marks a trade.</summary>
    public int Action { get; } = Array.IndexOf(keys, "tsevent") >= 0 ? Array.IndexOf(keys, "action") : -1;

    /// <summary>Lean's column, where 1 marks a tick that its vendor distrusts.</summary>
    public int Suspicious { get; } = Array.IndexOf(keys, "suspicious");

    public bool HasQuotes => Bid >= 0 && Ask >= 0;

    public bool IsComplete => Time >= 0 && (HasQuotes || Price >= 0);
}
