using Touchline.Files.Text;

namespace Touchline.Offline.Matching;

/// <summary>What a row of an order file does. Those from <see cref="Rfq"/> on are for NFX alone.</summary>
internal enum RowAction
{
    New,
    Cancel,
    Replace,
    Quote,
    Kill,
    Account,
    List,
    Clock,
    Open,
    Halt,
    Expire,
    Rfq,
    PreOpen,
    Close,
    Suspend,
    Settle,
    Reference,
    PriceLimit,
    Protect,
    Block,
    Efp,
    Efr,
    Eoo,
    Bust,
    Adjust,
    Average,
}

/// <summary>The columns of an order file, and the other headings that they go by.</summary>
internal static class Columns
{
    public static readonly TableColumn Time = new("time", TableColumn.TimeAliases);
    public static readonly TableColumn Action = new("action");
    public static readonly TableColumn Id = new("id", "order id", "order", "clordid") { Required = true };
    public static readonly TableColumn Account = new("account", "member", "participant");
    public static readonly TableColumn Contract = new("contract", "symbol", "instrument");
    public static readonly TableColumn Side = new("side", "direction");
    public static readonly TableColumn Type = new("type", "order type", "ordtype");
    public static readonly TableColumn Price = new("price", "limit price", "limit", "px");
    public static readonly TableColumn Quantity = new("quantity", "qty", "size", "lots", "order qty");
    public static readonly TableColumn Tif = new("tif", "time in force");
    public static readonly TableColumn Stop = new("stop", "stop price", "stop px");
    public static readonly TableColumn Display = new("display", "display quantity", "display qty", "max floor");
    public static readonly TableColumn GoodTill = new("good_till", "good till date", "expire date", "gtd");
    public static readonly TableColumn Trader = new("trader", "trader id");
    public static readonly TableColumn Cti = new("cti", "cti code");
    public static readonly TableColumn Origin = new("origin", "origin code");
    public static readonly TableColumn Counterparty = new("counterparty");
    public static readonly TableColumn Executed = new("executed");
    public static readonly TableColumn Settings = new("settings");

    public static readonly TableColumn[] All =
    [
        Time, Action, Id, Account, Contract, Side, Type, Price, Quantity, Tif, Stop, Display, GoodTill, Trader, Cti, Origin, Counterparty,
        Executed, Settings,
    ];
}
