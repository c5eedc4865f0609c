using System.Globalization;
using NodaTime;
using Touchline.Engine.Toml;
using Touchline.Market;

namespace Touchline.Engine.Catalog.Reading;

/// <summary>Reads <c>[hours]</c> and times of day.</summary>
internal static class HoursReader
{
    public static ExchangeHours Read(TomlTable hours)
    {
        hours.Allow("zone", "day-starts", "day-ends", "week-starts", "weekend-tests");
        var (starts, ends) = (ClockTime(hours["day-starts"]!), ClockTime(hours["day-ends"]!));
        return starts <= ends
            ? throw hours.Wrong("a trade day starts before the last one ends", "Set day-starts later in the day than day-ends.")
            : new ExchangeHours(Zone(hours["zone"]!), starts - ExchangeHours.SecondsPerDay, ends)
            {
                WeekStarts = hours["week-starts"]?.Choice<WeekStart>() ?? WeekStart.Monday,
                Tests = hours["weekend-tests"] is { IsFalse: false } tests ? Tests(tests.Table().Allow("zone", "friday-from", "sunday-until")) : null,
            };
    }

    /// <summary>A time of day as seconds from the midnight within its trade day.</summary>
    public static int TradeTime(TomlValue value, ExchangeHours hours) =>
        ClockTime(value) is var seconds && seconds - ExchangeHours.SecondsPerDay >= hours.DayStarts
            ? seconds - ExchangeHours.SecondsPerDay
            : seconds;

    private static WeekendTests Tests(TomlTable tests) => new(
        Zone(tests.Require("zone", "\"America/Chicago\"")),
        ClockTime(tests.Require("friday-from", "\"17:00\"")),
        ClockTime(tests.Require("sunday-until", "\"10:30\"")));

    private static ZoneClock Zone(TomlValue name) => new(
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(name.Text())
        ?? throw name.IsNot("a time zone", Suggestions.DidYouMean(name.Text(), DateTimeZoneProviders.Tzdb.Ids) ?? "Use a name such as America/New_York."));

    private static int ClockTime(TomlValue value) =>
        TimeOnly.TryParseExact(value.Text(), ["H:mm", "H:mm:ss"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? (int)(time.Ticks / TimeSpan.TicksPerSecond)
            : throw value.IsNot("a time of day on the 24-hour clock, such as \"14:30\"");
}
