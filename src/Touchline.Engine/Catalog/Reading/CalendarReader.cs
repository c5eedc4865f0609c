using Touchline.Engine.Toml;
using Touchline.Market;
using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>Reads each underlying's calendar: the exchange's holidays, with its own holidays and short days laid over them.</summary>
/// <param name="root">The whole of the rules.</param>
/// <param name="hours">The exchange's hours.</param>
internal sealed class CalendarReader(TomlTable root, ExchangeHours hours)
{
    private readonly TomlValue _holidays = Checked(root["holidays"]!);

    /// <summary>Underlyings that inherit the same tables share a calendar.</summary>
    private readonly Dictionary<(TomlValue?, TomlValue?), TradingCalendar> _known = [];

    private readonly string[] _seriesNames =
    [
        .. root["template"]!.Table().Values.Concat(root["underlying"]!.Table().Values)
            .Where(entry => entry.IsTable && entry.Table()["series"] is { IsTable: true })
            .SelectMany(entry => entry.Table()["series"]!.Table().Values.Select(series => series.Key))
            .Distinct(),
    ];

    public TradingCalendar Read(TomlTable underlying)
    {
        var (own, shortDays) = (Kept(underlying["holidays"]), Kept(underlying["short-days"]));
        if (!_known.TryGetValue((own, shortDays), out var calendar))
        {
            var days = shortDays is null ? [] : HolidayReader.Read(shortDays, "opens", "closes", "skip");
            _known[(own, shortDays)] = calendar = new(HolidayReader.Calendar(own is null ? _holidays : Merged(own)), Array.ConvertAll(days, ShortDay));
        }

        return calendar;
    }

    /// <summary>Finds a mistake even in a day that every underlying replaces.</summary>
    private static TomlValue Checked(TomlValue holidays)
    {
        HolidayReader.Read(holidays);
        return holidays;
    }

    /// <summary><c>holidays = false</c> at the top of a file removes the underlyings' built-in days too.</summary>
    private TomlValue? Kept(TomlValue? days) => _holidays.IsFalse && days is not null && RulesText.IsBuiltIn(days.Place) ? null : days;

    /// <summary>A day that the user gives for all underlyings prevails over a built-in one of the same name.</summary>
    private TomlValue Merged(TomlValue own)
    {
        if (own.IsFalse || _holidays.IsFalse)
        {
            return own;
        }

        var kept = new TomlTable(own.Place);
        foreach (var day in own.Table().Values)
        {
            if (!RulesText.IsBuiltIn(day.Place) || _holidays.Table()[day.Key] is not { } forAll || RulesText.IsBuiltIn(forAll.Place))
            {
                kept.Add(day);
            }
        }

        return new TomlValue(own.Key, own.Place, kept).Over(_holidays);
    }

    private ShortDay ShortDay((Holiday Day, TomlValue Written) entry)
    {
        var rule = entry.Written.IsTable ? entry.Written.Table() : new TomlTable(entry.Written.Place);
        var opens = rule["opens"] is { } late ? HoursReader.TradeTime(late, hours) : (int?)null;
        var closes = rule["closes"] is { } early ? HoursReader.TradeTime(early, hours) : (int?)null;
        var skipped = rule["skip"]?.List().ConvertAll(SeriesName) ?? [];
        return (opens, closes, skipped) is (null, null, []) || opens >= closes
            ? throw entry.Written.Wrong(
                "a short day needs a later open, an earlier close after it, or series to skip", "Write { date = 2020-12-24, closes = \"13:30\" }.")
            : new ShortDay(entry.Day, opens, closes, [.. skipped]);
    }

    private string SeriesName(TomlValue name) => RulesText.IsBuiltIn(name.Place) || _seriesNames.Contains(name.Text())
        ? name.Text()
        : throw name.IsNot("the name of a series", Suggestions.DidYouMean(name.Text(), _seriesNames));
}
