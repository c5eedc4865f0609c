using Touchline.Engine.Toml;
using Touchline.Market;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>Reads one underlying, after <c>like</c> has been followed.</summary>
internal static class UnderlyingReader
{
    public const int MostSamples = 100_000;

    public static readonly string[] Keys =
    [
        "like", "symbols", "unit", "tick", "multiplier", "close", "relist", "weekends", "index", "months", "series", "doubt",
        "holidays", "short-days", .. Words<ContractKind>.All,
    ];

    private static readonly string[] MethodKeys = ["sample", "max-spread", "seconds", "samples", "cut-percent", "decimals"];

    public static UnderlyingRules Read(TomlTable underlying, RulesContext context)
    {
        var contracts = new ContractReader(underlying, context);
        var entries = underlying["series"] is { IsFalse: false } series ? series.Table().Enabled().ToArray() : [];
        var calendar = context.Calendars.Read(underlying);
        var reader = new SeriesReader(underlying, contracts, context.Hours, calendar, entries);
        var index = underlying.Require("index", "{ decimals = 2 }").Table();
        if (index.Allow([.. MethodKeys, "before", "known-since"])["decimals"] is null)
        {
            throw underlying.Wrong("'index.decimals' is missing", "Add a line such as index.decimals = 2.");
        }

        return new UnderlyingRules(
            Name: "",
            MethodAsOf(index, contracts, context.AsOf),
            underlying["months"] is { IsFalse: false } months ? Months(months.Table(), context) : null,
            Array.ConvertAll(entries, reader.Read),
            OneOffs: [])
        {
            Calendar = calendar,
            MethodKnownSince = index["known-since"] is { IsFalse: false } since ? since.Date() : null,
            PublishesAtWeekends = underlying["weekends"]?.Boolean() ?? false,
            Doubt = underlying["doubt"] is { IsFalse: false } doubt ? Doubt(doubt.Table(), contracts) : default,
        };
    }

    private static DoubtLimits Doubt(TomlTable doubt, ContractReader contracts)
    {
        doubt.Allow("jump", "gap-seconds", "gap-distance");
        var seconds = (int)(doubt["gap-seconds"]?.Integer(0, 3_600) ?? 0);
        return new DoubtLimits(
            doubt["jump"] is { IsFalse: false } jump ? contracts.Positive(jump) : default,
            seconds,
            seconds == 0 ? default : contracts.Positive(doubt.Require("gap-distance", "20")));
    }

    /// <summary>Every method is checked, whichever is chosen. Each older one is its changes laid over the one that followed it.</summary>
    private static IndexMethod MethodAsOf(TomlTable index, ContractReader contracts, DateOnly? asOf)
    {
        var chosen = Method(index, contracts);
        var changes = index["before"] is { IsFalse: false } before ? before.Table().Values.Where(change => !change.IsFalse) : [];
        foreach (var change in changes.OrderByDescending(each => each.Key, StringComparer.Ordinal))
        {
            index = index.With(change.Table().Allow(MethodKeys));
            var (ended, older) = (new TomlValue("before", change.Place, change.Key).Date(), Method(index, contracts));
            chosen = asOf < ended ? older : chosen;
        }

        return chosen;
    }

    private static IndexMethod Method(TomlTable index, ContractReader contracts) => new(
        index.Require("sample", "\"trade\"").Choice<SampleKind>(),
        index["max-spread"] is { IsFalse: false } spread ? contracts.Distance(spread) : Price.MaxValue,
        (int)index.Require("seconds", "10").Integer(0, 3_600),
        (int)index.Require("samples", "25").Integer(1, MostSamples),
        (int)index.Require("cut-percent", "20").Integer(0, 49),
        (byte)index["decimals"]!.Integer(0, Price.MaxDecimals));

    private static MonthRule Months(TomlTable months, RulesContext context)
    {
        months.Allow("codes", "expiry", "last-day", "min-trades", "move-early");
        var codes = months.Require("codes", "\"HKNUZ\"");
        if (codes.Text() is "" || codes.Text().ToUpperInvariant().Except(DeliveryMonth.Codes).Any())
        {
            throw codes.IsNot("a list of month codes", $"January to December are {DeliveryMonth.Codes}.");
        }

        var expiry = months.Require("expiry", "{ months-before = 0, day = \"last\", business-days-before = 2 }").Table()
            .Allow("months-before", "day", "weekday", "nth", "business-days-before");
        var minTrades = months["min-trades"]?.Integer(1, int.MaxValue);
        return new MonthRule(
            codes.Text().ToUpperInvariant(),
            new ExpiryRule(
                (int)(expiry["months-before"]?.Integer(0, 3) ?? 0),
                ExpiryDay(expiry),
                (int)(expiry["business-days-before"]?.Integer(0, 20) ?? 0),
                expiry["weekday"]?.Choice<DayOfWeek>()),
            months.Require("last-day", "\"friday-before-expiry\"").Choice<LastDayRule>(),
            months["move-early"]?.Boolean() == true ? (int)(minTrades ?? months.Require("min-trades", "250").Integer(1, int.MaxValue)) : 0,
            context.FuturesDays);
    }

    /// <summary>The day of the month; for a weekday, the first on which it can fall.</summary>
    private static int ExpiryDay(TomlTable expiry) => (expiry["weekday"] ?? expiry["nth"], expiry["day"]) switch
    {
        (null, _) => expiry.Require("day", "25") is var day && day.Text() == "last" ? 31 : (int)day.Integer(1, 31),
        (_, { IsFalse: false } day) => throw day.Wrong("an expiry has a day or a weekday, not both", "Set day = false."),
        _ when expiry["weekday"] is null => throw expiry.Wrong("'weekday' is missing", "Add weekday = \"friday\"."),
        _ => (7 * (int)expiry.Require("nth", "3").Integer(1, 4)) - 6,
    };
}
