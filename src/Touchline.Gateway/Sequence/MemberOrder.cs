using System.Text.Json.Serialization;
using Touchline.Market;
using Touchline.Venue;

namespace Touchline.Gateway.Sequence;

/// <summary>An order, or one side of a quote, as its member gave it.</summary>
/// <param name="ClientId">The member's name for it.</param>
/// <param name="Contract">The name of its book.</param>
/// <param name="Side">Buy or sell.</param>
/// <param name="Quantity">Its whole size, with what has been filled.</param>
/// <param name="Price">Its limit, if it has one.</param>
internal sealed record OrderTerms(string ClientId, string Contract, Side Side, int Quantity, Price? Price)
{
    /// <summary>Null stands for the member's own account.</summary>
    public string? Account { get; init; }

    /// <summary>The person who directed it: Nadex's user identifier, and NFX's Trader ID.</summary>
    public string? User { get; init; }

    public OrderType Type { get; init; }

    public TimeInForce TimeInForce { get; init; }

    public Price? StopPrice { get; init; }

    public int Display { get; init; }

    public DateOnly? GoodTill { get; init; }

    /// <summary>The NFX customer type indicator; null to take it from the account.</summary>
    public byte? Cti { get; init; }
}

internal enum OrderStatus
{
    Working,
    Filled,
    Cancelled,
    Expired,
    Rejected,
}

/// <summary>An order and its progress.</summary>
/// <param name="Id">Its confirmation number (Nadex Rule 5.5(a)(iii)); zero if it was rejected.</param>
/// <param name="Member">Who sent it, and alone may see it.</param>
/// <param name="Terms">What it asks for now.</param>
internal sealed record MemberOrder(long Id, string Member, OrderTerms Terms)
{
    /// <summary>The mass quote that it came in, if any.</summary>
    public string? QuoteId { get; init; }

    public OrderStatus Status { get; init; }

    public int Filled { get; init; }

    /// <summary>The sum of price times quantity over its fills.</summary>
    public decimal Turnover { get; init; }

    [JsonIgnore]
    public bool IsQuote => QuoteId is not null;

    [JsonIgnore]
    public int Remaining => Status == OrderStatus.Working ? Terms.Quantity - Filled : 0;
}
