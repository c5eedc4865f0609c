using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Venue;

/// <summary>The terms of an order, or of one side of a quote. It holds no reference, so a journal can store its bytes.</summary>
internal record struct OrderRequest()
{
    public const int MaxQuantity = 100_000_000;

    /// <summary>The host's name for the order, unique among working orders. Every event about the order carries it.</summary>
    public long Id;

    /// <summary>The limit; none for a market, market-to-limit or stop order.</summary>
    public Price Price = Price.None;

    public Price StopPrice = Price.None;

    /// <summary>The number of its book.</summary>
    public int Book;

    public int Account;

    /// <summary>The lots still to be filled.</summary>
    public int Quantity;

    /// <summary>The size of an iceberg's slices; zero shows the whole order.</summary>
    public int Display;

    /// <summary>The last trade date of a GTD order.</summary>
    public DateOnly GoodTill;

    /// <summary>The host's number for the NFX Trader ID; zero for none.</summary>
    public int Trader;

    public Side Side;
    public OrderType Type;
    public TimeInForce TimeInForce;
    public bool IsQuote;

    /// <summary>The NFX customer type indicator, 1 to 4; zero for none.</summary>
    public byte Cti;

    public Origin Origin;

    public readonly bool IsPostOnly => Type is OrderType.PostOnlyReject or OrderType.PostOnlyAdjust;

    public readonly bool IsStop => Type is OrderType.Stop or OrderType.StopLimit;

    public readonly bool IsImmediate => TimeInForce is TimeInForce.Ioc or TimeInForce.Fok;

    public readonly bool NeedsPrice => Type is not (OrderType.Market or OrderType.MarketToLimit or OrderType.Stop);

    /// <summary>The lots that it shows on joining a queue.</summary>
    public readonly int Slice => Display == 0 ? Quantity : Math.Min(Display, Quantity);

    /// <summary>Copies field by field. A wide copy of terms that the host has just written would wait for all earlier stores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Assign(in OrderRequest other)
    {
        (Id, Price, StopPrice, Book, Account, Quantity) = (other.Id, other.Price, other.StopPrice, other.Book, other.Account, other.Quantity);
        (Display, GoodTill, Trader, Side, Type) = (other.Display, other.GoodTill, other.Trader, other.Side, other.Type);
        (TimeInForce, IsQuote, Cti, Origin) = (other.TimeInForce, other.IsQuote, other.Cti, other.Origin);
    }

    /// <summary>Whether it would trade at a price. An order without a limit would at any.</summary>
    public readonly bool Reaches(Price price) => Price.IsNone || (Side == Side.Buy ? price <= Price : price >= Price);
}
