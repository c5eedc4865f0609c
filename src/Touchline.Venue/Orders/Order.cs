namespace Touchline.Venue;

/// <summary>A working order. Its links are slots of the <see cref="OrderStore"/>, and zero links to nothing.</summary>
internal struct Order
{
    /// <summary>Its terms as they stand: fills lower the quantity, and a triggered stop changes type.</summary>
    public OrderRequest Terms;

    /// <summary>Counts accepted orders from 1 (Nadex Rule 5.5(a)(iii)).</summary>
    public long Confirmation;

    /// <summary>Its time priority: it rises whenever an order joins the back of a queue.</summary>
    public long Arrival;

    /// <summary>The lots on display, which are fewer than its quantity only in an iceberg.</summary>
    public int Shown;

    public int Previous;
    public int Next;
    public int NextInBucket;

    /// <summary>Its level in the <see cref="LevelStore"/>.</summary>
    public int Level;

    public LadderKind Ladder;
}

/// <summary>Which working orders a mass cancel takes. What is null matches every order.</summary>
internal readonly record struct OrderFilter(int? Account = null, int? Book = null, Side? Side = null, int? Trader = null, bool QuotesOnly = false)
{
    public bool Matches(in OrderRequest order) =>
        (Account is null || Account == order.Account)
        && (Book is null || Book == order.Book)
        && (Side is null || Side == order.Side)
        && (Trader is null || Trader == order.Trader)
        && (order.IsQuote || !QuotesOnly);
}
