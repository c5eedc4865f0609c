using System.Globalization;
using NodaTime;
using Touchline.Engine.Toml;
using Touchline.Market;
using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>Reads <c>[hours]</c>, the holidays, and times of day.</summary>
internal static class CalendarReader
{
    private const int MostHolidays = 1_000;

    public static ExchangeHours Hours(TomlTable hours, TomlValue holidays)
    {
        hours.Allow("zone", "day-starts", "day-ends");
        var name = hours["zone"]!;
        var zone = DateTimeZoneProviders.Tzdb.GetZoneOrNull(name.Text())
            ?? throw name.IsNot(
                "a time zone",
                Suggestions.DidYouMean(name.Text(), DateTimeZoneProviders.Tzdb.Ids) ?? "Use a name such as America/New_York.");
        var (starts, ends) = (ClockTime(hours["day-starts"]!), ClockTime(hours["day-ends"]!));
        return starts > ends
            ? new ExchangeHours(new ZoneClock(zone), starts - ExchangeHours.SecondsPerDay, ends, Calendar(holidays))
            : throw hours.Wrong("a trade day starts before the last one ends", "Set day-starts later in the day than day-ends.");
    }

    public static BusinessCalendar Calendar(TomlValue holidays)
    {
        var entries = holidays.IsFalse ? [] : holidays.Table().Enabled().ToArray();
        var rules = entries.SelectMany(entry => entry.List()).Select(each => each.IsTable ? Rule(each.Table()) : Holiday.On(each.Date()))
            .ToArray();
        return rules.Length <= MostHolidays ? new BusinessCalendar(rules) : throw holidays.Wrong($"there are over {MostHolidays} of them");
    }

    /// <summary>A time of day as seconds from the midnight within its trade day.</summary>
    public static int TradeTime(TomlValue value, ExchangeHours hours) =>
        ClockTime(value) is var seconds && seconds - ExchangeHours.SecondsPerDay >= hours.DayStarts
            ? seconds - ExchangeHours.SecondsPerDay
            : seconds;

    private static int ClockTime(TomlValue value) =>
        TimeOnly.TryParseExact(value.Text(), ["H:mm", "H:mm:ss"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? (int)(time.Ticks / TimeSpan.TicksPerSecond)
            : throw value.IsNot("a time of day on the 24-hour clock, such as \"14:30\"");

    private static Holiday Rule(TomlTable rule)
    {
        rule.Allow("month", "day", "shift", "weekday", "nth", "easter", "since", "until");
        var holiday = rule["easter"] is { } easter
            ? FromEaster(rule, easter)
            : rule["weekday"] is { } weekday ? ByWeekday(rule, weekday) : ByDate(rule);
        return holiday with
        {
            FirstYear = (int)(rule["since"]?.Integer(1, 9999) ?? holiday.FirstYear),
            LastYear = (int)(rule["until"]?.Integer(1, 9999) ?? holiday.LastYear),
        };
    }

    private static Holiday FromEaster(TomlTable rule, TomlValue easter)
    {
        rule.Allow("easter", "since", "until");
        return Holiday.Easter((int)easter.Integer(-70, 70));
    }

    private static Holiday ByWeekday(TomlTable rule, TomlValue weekday)
    {
        var nth = rule.Allow("month", "weekday", "nth", "since", "until").Require("nth", "3");
        return nth.Text() == "last"
            ? Holiday.Last(weekday.Choice<DayOfWeek>(), Month(rule))
            : Holiday.Nth((int)nth.Integer(1, 4), weekday.Choice<DayOfWeek>(), Month(rule));
    }

    private static Holiday ByDate(TomlTable rule)
    {
        const int CommonYear = 2001;
        var month = Month(rule.Allow("month", "day", "shift", "since", "until"));
        var day = (int)rule.Require("day", "25").Integer(1, DateTime.DaysInMonth(CommonYear, month));
        return Holiday.Fixed(month, day, rule["shift"]?.Choice<WeekendShift>() ?? WeekendShift.None);
    }

    private static int Month(TomlTable rule) => (int)rule.Require("month", "12").Integer(1, 12);
}
