using NodaTime;
using NodaTime.Extensions;
using Touchline.Market;

namespace Touchline.Settlement.Dates;

/// <summary>Dates, months and the two clocks of the rulebook.</summary>
internal static class Days
{
    public static DateTimeZone Eastern { get; } = DateTimeZoneProviders.Tzdb["America/New_York"];

    public static DateTimeZone Central { get; } = DateTimeZoneProviders.Tzdb["America/Chicago"];

    public static IEnumerable<DateOnly> From(DateOnly first, DateOnly last) =>
        Enumerable.Range(0, Math.Max(0, last.DayNumber - first.DayNumber + 1)).Select(first.AddDays);

    public static string Iso(this YearMonth month) => $"{month.Year:0000}-{month.Month:00}";

    public static Timestamp At(DateTimeZone zone, DateOnly day, TimeOnly time) =>
        Timestamp.From(zone.AtLeniently(day.ToLocalDate() + time.ToLocalTime()).ToDateTimeOffset());

    public static DateOnly DateIn(DateTimeZone zone, Timestamp time) =>
        Instant.FromUnixTimeSeconds(time.UnixSeconds).InZone(zone).Date.ToDateOnly();
}
