using System.Text.Json.Serialization;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Books;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Sequence;

/// <summary>A contract from its listing until it has paid out.</summary>
/// <param name="securityId">Counts listings from 1, and is never used again.</param>
/// <param name="product">Its terms.</param>
internal sealed class ListedBook(int securityId, Product product)
{
    public int SecurityId => securityId;

    public Product Product { get; set; } = product;

    /// <summary>The id of the processor's journal that listed it.</summary>
    public ulong Source { get; set; }

    public bool IsOutsideRange { get; set; }

    /// <summary>The latest settlement price of an NFX contract.</summary>
    public Mark? LastMark { get; set; }

    /// <summary>The dollars that each account has paid in its trades of a Nadex contract, less what it got back by closing.</summary>
    public Dictionary<string, decimal> NetPaid { get; set; } = [];

    /// <summary>Each market maker's standing, by account.</summary>
    public Dictionary<string, Standing> Standings { get; init; } = [];

    [JsonIgnore]
    public Book Book { get; set; } = null!;

    [JsonIgnore]
    public string Name => Product.Name;

    /// <summary>Its name in market data, which has 20 characters and must not read as a delivery month: <c>B17.EURUSD</c>.</summary>
    [JsonIgnore]
    public Symbol Ticker => new($"B{SecurityId}.{string.Concat(Product.Underlying.Where(char.IsAsciiLetter).Take(8))}");

    public void CountPayment(Posting trade)
    {
        if (Product.Exchange == Exchange.Nadex)
        {
            NetPaid[trade.Account] = NetPaid.GetValueOrDefault(trade.Account) - trade.Amount;
        }
    }
}
