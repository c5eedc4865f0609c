using Touchline.Venue;
using Touchline.Venue.Members;
using Touchline.Venue.Nfx.Instruments;
using Touchline.Venue.Nfx.Listings;

namespace Touchline.Gateway.Sequence;

/// <summary>The NFX contracts that a venue can host: single months of the catalog's futures, and single strikes of its options.</summary>
internal static class NfxProducts
{
    /// <exception cref="FormatException">The name spells no such contract; the message says what to write.</exception>
    public static Product Parse(string name) => NamedLeg.ParseAll(name) is [{ Kind: InstrumentKind.Outright, Ratio: 1, Divisor: 1 } leg]
        ? new(leg.Name, Exchange.Nfx, leg.Contract.Code, leg.Contract.Size) { Strike = leg.Right == Right.Future ? null : leg.Strike }
        : throw new FormatException($"'{name}' is not one month or strike, such as 'CLQ 2020-03' or 'BCQ 2020-03 C 60'.");

    /// <summary>The one spelling of a name; null where it spells nothing.</summary>
    public static string? TryName(string name)
    {
        try
        {
            return Parse(name).Name;
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
