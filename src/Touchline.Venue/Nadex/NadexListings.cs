using System.Text.RegularExpressions;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Market.Events;
using Touchline.Venue.Books;

namespace Touchline.Venue.Nadex;

/// <summary>Opens the books of Nadex contracts by the ids that the engine gives them.</summary>
internal static partial class NadexListings
{
    /// <summary>The book of an id such as <c>CL-BIN-20200921T1830Z-40.50</c>, opened if need be with the tick of its class.</summary>
    public static Listing Open(this NadexSystem system, string id, Rules rules)
    {
        try
        {
            var (underlying, contract) = Parse(id, rules);
            var name = ContractIds.Format(underlying, contract);
            return Listing.Of(system.Books.Find(name) ?? system.Open(name, NadexTerms.Of(contract)));
        }
        catch (FormatException misspelt)
        {
            return new Listing(null, Cause.UnknownContract, misspelt.Message);
        }
    }

    private static (Symbol Underlying, Contract Contract) Parse(string id, Rules rules)
    {
        var parts = Id().Match(id.ToUpperInvariant()).Groups;
        var kind = parts["kind"].Value switch { "TB" => ContractKind.TouchBracket, "CS" => ContractKind.CallSpread, _ => ContractKind.Binary };
        if (!parts[0].Success || parts["ceiling"].Success == (kind == ContractKind.Binary))
        {
            throw new FormatException("Write an id that 'touchline replay' lists, such as CL-BIN-20200921T1830Z-40.50, or give --tick.");
        }

        var (underlying, time) = (rules.Named(parts["underlying"].Value), parts["time"].Value.PadRight(15, '0'));
        var terms = underlying.Series.Select(series => series.Terms).Concat(underlying.OneOffs.Select(oneOff => oneOff.Contract));
        var contract = terms.FirstOrDefault(each => each.Kind == kind) with
        {
            Expires = Timestamp.Parse($"{time[..4]}-{time[4..6]}-{time[6..11]}:{time[11..13]}:{time[13..]}Z"),
            Floor = Price.Parse(parts["floor"].Value),
            Ceiling = Price.Parse(parts[kind == ContractKind.Binary ? "floor" : "ceiling"].Value),
            Issue = parts["issue"].Success ? int.Parse(parts["issue"].Value, provider: null) : 1,
        };
        return contract.TickSize == default ? throw new FormatException($"{underlying.Name} lists no {Words<ContractKind>.Of(kind)}.")
            : kind != ContractKind.Binary && contract.Floor >= contract.Ceiling ? throw new FormatException("The floor comes first.")
            : (new Symbol(underlying.Name), contract);
    }

    [GeneratedRegex(
        @"^(?<underlying>.{1,24})-(?<kind>TB|CS|BIN)-(?<time>[0-9]{8}T[0-9]{4}([0-9]{2})?)Z-"
            + "(?<floor>-?[0-9.]{1,20})(-(?<ceiling>-?[0-9.]{1,20}))?(-N(?<issue>[0-9]{1,9}))?$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Id();
}
