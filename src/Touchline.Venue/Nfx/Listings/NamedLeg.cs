using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;
using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx.Listings;

/// <summary>One instrument as an NFX book's name spells it, such as <c>CLQ 2020-01</c> or <c>2*BCQ 2020-03 C 60.5</c>.</summary>
/// <param name="Contract">For Cal Day and the one-time calendar option, the contract that they are cleared in.</param>
/// <param name="Month">The contract month; January for the one-time calendar option.</param>
/// <param name="Kind">An outright, or one of the books whose legs are fixed by rule.</param>
internal sealed partial record NamedLeg(NfxContract Contract, YearMonth Month, InstrumentKind Kind)
{
    private const string CalDay = "QDAY", CalendarOption = "1XCAL";
    private const int LongestName = 1000;

    public Right Right { get; init; }

    public Price Strike { get; init; }

    /// <summary>The contracts bought with each lot; negative for those sold.</summary>
    public int Ratio { get; init; } = 1;

    /// <summary>What its price is divided by in an inter-commodity spread.</summary>
    public decimal Divisor { get; init; } = 1;

    /// <summary>The name of its own book.</summary>
    public string Name => Kind switch
    {
        InstrumentKind.CalDay => $"{CalDay} {Month.Iso()}",
        InstrumentKind.CalendarOption => $"{CalendarOption} {Month.Year}",
        _ => $"{Contract.Code} {Month.Iso()}",
    } + (Kind == InstrumentKind.Tas ? " TAS" : Right == Right.Future ? "" : $" {(Right == Right.Call ? 'C' : 'P')} {Strike}");

    /// <summary>Reads legs with spaced signs between them. They come back in one order, however they were written.</summary>
    /// <exception cref="FormatException">The text names no such legs; the message says what to write.</exception>
    public static NamedLeg[] ParseAll(string name)
    {
        var parts = name.Length <= LongestName ? Signs().Split(name.Trim()) : throw new FormatException("The name is too long.");
        return
        [
            .. Enumerable.Range(0, (parts.Length + 1) / 2)
                .Where(at => at > 0 || parts is not ["", _, ..])
                .SelectMany(at => Parse(parts[2 * at], at > 0 && parts[(2 * at) - 1] == "-" ? -1 : 1))
                .OrderBy(leg => leg.Ratio < 0).ThenBy(leg => leg.Month).ThenBy(leg => leg.Strike)
                .ThenBy(leg => leg.Name, StringComparer.Ordinal),
        ];
    }

    /// <summary>The one spelling of a combination, with the months of a strip run together.</summary>
    public static string NameOf(NamedLeg[] legs)
    {
        var name = "";
        for (var (at, last) = (0, 0); at < legs.Length; at = ++last)
        {
            var leg = legs[at];
            while (leg is { Right: Right.Future, Kind: InstrumentKind.Outright }
                && last + 1 < legs.Length && legs[last + 1] == leg with { Month = legs[last].Month.PlusMonths(1) })
            {
                last++;
            }

            name += (leg.Ratio < 0 ? " - " : at > 0 ? " + " : "") + (Math.Abs(leg.Ratio) == 1 ? "" : $"{Math.Abs(leg.Ratio)}*") + leg.Name
                + (last > at ? $"..{legs[last].Month.Iso()}" : "")
                + (leg.Divisor == 1 ? "" : $" / {Price.FromDecimal(leg.Divisor)}");
        }

        return name.TrimStart();
    }

    private static IEnumerable<NamedLeg> Parse(string text, int sign)
    {
        var symbol = Symbol().Match(text).Groups[1].Value.ToUpperInvariant();
        var contract = NfxCatalog.Find(symbol switch { CalDay => "NNQ", CalendarOption => "PMQ", _ => symbol })
            ?? throw new FormatException(NfxCatalog.WhyNotFound(symbol));
        var parts = Leg().Match(text).Groups;
        var kind = symbol == CalDay ? InstrumentKind.CalDay
            : symbol == CalendarOption ? InstrumentKind.CalendarOption
            : parts["tas"].Success ? InstrumentKind.Tas
            : InstrumentKind.Outright;
        if (!parts[0].Success || parts["right"].Success != contract.Option is not null
            || parts["tas"].Success != (kind == InstrumentKind.Tas)
            || parts["month"].Success == (kind == InstrumentKind.CalendarOption))
        {
            var example = new NamedLeg(contract, new(2020, 3), kind)
            {
                Right = contract.Option is null ? Right.Future : Right.Call,
                Strike = Price.Parse("60"),
            };
            throw new FormatException($"Write it like '{example.Name}'.");
        }

        var first = new NamedLeg(contract, new YearMonth(Number(parts["year"]), Number(parts["month"])), kind)
        {
            Right = !parts["right"].Success ? Right.Future : parts["right"].Value is ['C' or 'c', ..] ? Right.Call : Right.Put,
            Strike = contract.Option is { } option ? StrikeOf(parts["strike"].Value, option) : default,
            Ratio = sign * Number(parts["ratio"]),
            Divisor = parts["divisor"].Success ? Price.Parse(parts["divisor"].Value).ToDecimal() : 1,
        };
        var months = parts["toYear"].Success
            ? (12 * (Number(parts["toYear"]) - first.Month.Year)) + Number(parts["toMonth"]) - first.Month.Month + 1
            : 1;
        return first.Divisor is < 1 or > 10_000 ? throw new FormatException("A leg's price is divided by a number from 1 to 10,000.")
            : months is < 1 or > 12 ? throw new FormatException("A strip runs forwards over at most twelve months.")
            : Enumerable.Range(0, months).Select(later => first with { Month = first.Month.PlusMonths(later) });
    }

    private static int Number(Group digits) => digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : 1;

    private static Price StrikeOf(string text, OptionTerms option) =>
        Price.Parse(text) is { Nanos: > 0 } strike && strike.Nanos % option.FinestStrikeStep.Nanos == 0
            ? strike
            : throw new FormatException($"Its strikes are positive multiples of {option.FinestStrikeStep}.");

    [GeneratedRegex(@"(?:^|\s)\s*([+-])\s+")]
    private static partial Regex Signs();

    [GeneratedRegex(@"^(?:[0-9]+\s*\*\s*)?(\S*)")]
    private static partial Regex Symbol();

    [GeneratedRegex(
        """
        ^((?<ratio>[0-9]{1,3})\s*\*\s*)? \w+ \s+ (?<year>19[89][0-9]|2[01][0-9][0-9])
        (-(?<month>0[1-9]|1[0-2]) (\.\.(?<toYear>19[89][0-9]|2[01][0-9][0-9])-(?<toMonth>0[1-9]|1[0-2]))?)?
        (\s+(?<right>C|P|CALL|PUT)\s*(?<strike>[0-9.]+) | \s+(?<tas>TAS))?
        (\s*/\s*(?<divisor>[0-9.]+))?$
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Leg();
}
