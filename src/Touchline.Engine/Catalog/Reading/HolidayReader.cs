using Touchline.Engine.Toml;
using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>Reads a table of named days. Each entry is a date, a rule that gives one in each year, or a list of either.</summary>
internal static class HolidayReader
{
    private const int MostDays = 1_000;

    private static readonly string[] SharedKeys = ["since", "until", "on", "notices"];

    public static BusinessCalendar Calendar(params IEnumerable<TomlValue> tables) => new(tables.SelectMany(table => Read(table)).Select(each => each.Day));

    /// <param name="table">The table, or <c>false</c> for no days.</param>
    /// <param name="otherKeys">Further keys that a rule may have, which the caller reads.</param>
    public static (Holiday Day, TomlValue Written)[] Read(TomlValue table, params string[] otherKeys)
    {
        var entries = table.IsFalse ? [] : table.Table().Enabled().SelectMany(entry => entry.List()).ToArray();
        return entries.Length > MostDays
            ? throw table.Wrong($"there are over {MostDays} of them")
            : Array.ConvertAll(entries, each =>
                ((each.IsTable ? Rule(each.Table(), [.. SharedKeys, .. otherKeys]) : Holiday.On(each.Date())) with { Name = each.Key }, each));
    }

    private static Holiday Rule(TomlTable rule, string[] keys)
    {
        rule.Allow(["date", "month", "day", "shift", "weekday", "nth", "days-after", "easter", .. keys]);
        var holiday = rule["date"] is not null ? Holiday.On(rule.Allow(["date", .. keys.Except(["since", "until"])])["date"]!.Date())
            : rule["easter"] is not null ? Holiday.Easter((int)rule.Allow(["easter", .. keys])["easter"]!.Integer(-70, 70))
            : rule["weekday"] is not null ? ByWeekday(rule.Allow(["month", "weekday", "nth", "days-after", .. keys]))
            : ByDate(rule.Allow(["month", "day", "shift", .. keys]));
        return holiday with
        {
            FirstYear = rule["since"] is { } since ? Year(since) : holiday.FirstYear,
            LastYear = rule["until"] is { } until ? Year(until) : holiday.LastYear,
            OnlyOn = rule["on"]?.List().Select(day => day.Choice<DayOfWeek>()).ToArray(),
            Notices = rule["notices"]?.List().Select(Year).ToArray(),
        };
    }

    private static Holiday ByWeekday(TomlTable rule)
    {
        var (nth, weekday, after) = (rule.Require("nth", "3"), rule["weekday"]!.Choice<DayOfWeek>(), (int)(rule["days-after"]?.Integer(-6, 6) ?? 0));
        return nth.Text() == "last" ? Holiday.Last(weekday, Month(rule), after) : Holiday.Nth((int)nth.Integer(1, 4), weekday, Month(rule), after);
    }

    private static Holiday ByDate(TomlTable rule)
    {
        const int CommonYear = 2001;
        var month = Month(rule);
        var day = (int)rule.Require("day", "25").Integer(1, DateTime.DaysInMonth(CommonYear, month));
        return Holiday.Fixed(month, day, rule["shift"]?.Choice<WeekendShift>() ?? WeekendShift.None);
    }

    private static int Month(TomlTable rule) => (int)rule.Require("month", "12").Integer(1, 12);

    private static int Year(TomlValue year) => (int)year.Integer(1, 9999);
}
