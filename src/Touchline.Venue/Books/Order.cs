namespace Touchline.Venue.Books;

/// <summary>A working order. It is known by its slot in the <see cref="OrderStore"/>, and slot zero stands for no order.</summary>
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

    public int NextInBucket;

    /// <summary>Its level in the <see cref="LevelStore"/>.</summary>
    public int Level;

    public LadderKind Ladder;
}

/// <summary>An order's neighbours in its queue. Kept apart and small, so that a cancel finds its neighbours' links in the cache.</summary>
internal struct QueueLinks
{
    public int Previous, Next;
}

/// <summary>Which working orders a mass cancel takes. What is null matches every order.</summary>
internal readonly record struct OrderFilter(
    int? Account = null, int? Book = null, Side? Side = null, int? Trader = null, bool QuotesOnly = false)
{
    public bool Matches(in OrderRequest order) =>
        (Account is null || Account == order.Account)
        && (Book is null || Book == order.Book)
        && (Side is null || Side == order.Side)
        && (Trader is null || Trader == order.Trader)
        && (order.IsQuote || !QuotesOnly);
}
