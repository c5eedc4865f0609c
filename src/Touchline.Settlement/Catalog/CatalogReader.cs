using System.Globalization;
using Touchline.Market;

namespace Touchline.Settlement.Catalog;

/// <summary>Turns the embedded outline into contracts.</summary>
internal static class CatalogReader
{
    public static List<NfxContract> Read()
    {
        using var text = new StreamReader(typeof(CatalogReader).Assembly.GetManifestResourceStream("nfx-contracts.txt")!);
        var entries = Outline.Read(text).ToList();
        var bySymbol = entries.ToLookup(entry => entry.Symbol);
        var contracts = new List<NfxContract>();
        foreach (var entry in entries)
        {
            var underlying = entry.Find("underlying") is { } symbol ? contracts.Single(contract => contract.Symbol == symbol) : null;
            contracts.Add(Contract(entry, bySymbol[entry.Symbol].Count() == 1 ? entry.Symbol! : entry.Chapter, underlying));
        }

        return contracts;
    }

    private static NfxContract Contract(OutlineEntry entry, string code, NfxContract? underlying)
    {
        var tick = underlying?.Tick ?? Price.Parse(entry["tick"]);
        var block = entry["block"].Split(' ');
        return new NfxContract
        {
            Chapter = entry.Chapter,
            Symbol = entry.Symbol,
            Code = code,
            Name = underlying is not null ? $"Options on {underlying.Name}" : $"{entry.Find("name") ?? PowerName(entry)} Futures",
            Family = entry.Choice<SettlementFamily>("family"),
            Size = underlying?.Size ?? Number(entry["size"]),
            Unit = underlying?.Unit ?? entry["unit"],
            Tick = tick,
            LegTick = entry.FindPrice("leg-tick") ?? tick,
            BlockTick = entry.FindPrice("block-tick") ?? tick,
            Floor = entry.FindPrice("floor"),
            PriceLimit = entry.FindPrice("limit"),
            NonReviewableRange = entry.FindPrice("range"),
            BlockMinimum = Number(block[0]),
            BackMonthBlockMinimum = Number(block[^1]),
            BlockReportMinutes = entry.FindNumber("report"),
            TasMonths = entry.FindNumber("tas") ?? 0,
            TasOnLastDay = entry.Says("tas-on-last-day"),
            LastDay = LastDay(entry),
            TradingEnds = entry.Time("ends"),
            DaysToPayment = Number(entry["pays"]),
            Legs = [.. Leg(entry.Find("price"), entry.Find("per-barrel")), .. Leg(entry.Find("less"), perBarrel: null)],
            PeriodInDoubt = entry.Says("period-in-doubt"),
            Power = entry.Find("operator") is null ? null : Power(entry),
            Option = underlying is null ? null : Option(entry, underlying),
        };
    }

    private static LastDayRule LastDay(OutlineEntry entry) => entry["last-day"].Split(' ') switch
    {
        [var month, var day, var back] =>
            new(LastDayAnchor.DayOfMonth, Number(back), Number(month), Number(day), entry.FindNumber("december-last-day") ?? Number(day)),
        [_, var back] => new(LastDayAnchor.Underlying, Number(back)),
        _ => new(entry.Choice<LastDayAnchor>("last-day")),
    };

    private static Leg[] Leg(string? name, string? perBarrel) => name is null
        ? []
        : [new(Words<Publisher>.Find(name.Split(' ')[0])!.Value, name, Ratio(perBarrel))];

    private static (Price, Price)? Ratio(string? text) =>
        text?.Split('/') is [var times, var over] ? (Price.Parse(times), Price.Parse(over)) : null;

    private static PowerTerms Power(OutlineEntry entry) => new(
        entry.Choice<GridOperator>("operator"),
        entry["location"],
        entry["node"],
        entry.Choice<PowerMarket>("market"),
        entry["hours"] switch
        {
            "2x16" => HourBlock.TwoBySixteen,
            "7x8" => HourBlock.SevenByEight,
            _ => entry.Choice<HourBlock>("hours"),
        });

    private static string PowerName(OutlineEntry entry) =>
        $"{entry["operator"]} {entry["location"]} {Title(entry["market"])} {Title(entry["hours"])}"
        + (entry["size"] is "800" or "50" ? "" : " Mini");

    private static OptionTerms Option(OutlineEntry entry, NfxContract underlying)
    {
        var strikes = entry["strikes"].Split(' ');
        return new OptionTerms
        {
            Underlying = underlying,
            Style = entry.Choice<ExerciseStyle>("style"),
            StrikeStep = Price.Parse(strikes[0]),
            FinestStrikeStep = entry.FindPrice("extra-strikes") ?? Price.Parse(strikes[0]),
            StrikesEachSide = Number(strikes[1]),
            ExercisesAtTheMoneyCalls = entry.Says("at-the-money-calls"),
            TakesContraryInstructions = entry.Says("contrary"),
            IsCalendarYear = entry.Says("calendar-year"),
            CabinetPrice = entry.FindPrice("cabinet"),
            Expires = entry.Time("expires"),
        };
    }

    private static string Title(string words) =>
        char.IsAsciiDigit(words[0]) ? words : CultureInfo.InvariantCulture.TextInfo.ToTitleCase(words);

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
