using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Venue.Nadex;

/// <summary>The book of a listed Nadex contract.</summary>
internal static class NadexTerms
{
    private static readonly Price BinaryPayout = Price.FromDecimal(100);

    /// <summary>
    /// A binary trades between $0 and $100 and any other contract between its floor and ceiling. The bounds themselves are left out:
    /// at either, one party could lose nothing and the other gain nothing.
    /// </summary>
    public static BookTerms Of(in Contract contract)
    {
        var (floor, ceiling) = contract.Kind == ContractKind.Binary ? (default, BinaryPayout) : (contract.Floor, contract.Ceiling);
        return new BookTerms(contract.TickSize)
        {
            Lowest = floor + new Price(1),
            Highest = ceiling - new Price(1),
            Expires = contract.Expires,
        };
    }
}
