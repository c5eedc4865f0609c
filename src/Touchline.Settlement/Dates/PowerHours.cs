using NodaTime;
using Touchline.Market;
using Touchline.Market.Calendar;
using Touchline.Settlement.Catalog;

namespace Touchline.Settlement.Dates;

/// <summary>
/// An hour as a grid operator names it: a day, and the hour ending from 1 to 24. Two hours of the autumn's long day share a name.
/// </summary>
internal readonly record struct PowerHour(Timestamp Start, DateOnly Day, int Ending, bool IsDaytime)
{
    /// <summary>Why the hour is peak or off-peak.</summary>
    public string Kind =>
        IsIn(HourBlock.Peak) ? "peak" : !IsDaytime ? "off-peak night" : Day.IsWeekday() ? "off-peak holiday" : "off-peak weekend";

    public bool IsIn(HourBlock block) => block switch
    {
        HourBlock.Peak => IsDaytime && UsualCalendars.Nerc.IsBusinessDay(Day),
        HourBlock.OffPeak => !IsDaytime || !UsualCalendars.Nerc.IsBusinessDay(Day),
        HourBlock.TwoBySixteen => IsDaytime && !UsualCalendars.Nerc.IsBusinessDay(Day),
        _ => !IsDaytime,
    };

    public override string ToString() => $"{Day:O} hour ending {Ending}";
}

internal static class PowerHours
{
    /// <summary>
    /// The clock of the contract's hours. MISO's is Eastern prevailing time, although its files keep standard time all year.
    /// </summary>
    public static DateTimeZone Clock(GridOperator grid) => grid == GridOperator.Ercot ? Days.Central : Days.Eastern;

    /// <summary>Every real hour of a month, so 23 or 25 on the days that the clocks change.</summary>
    public static IEnumerable<PowerHour> Of(GridOperator grid, YearMonth month)
    {
        var firstOfDaytime = grid == GridOperator.Ercot ? 6 : 7;
        for (var start = Clock(grid).AtStartOfDay(month.OnDayOfMonth(1)); start.Month == month.Month; start = start.PlusHours(1))
        {
            yield return new(
                Timestamp.From(start.ToDateTimeOffset()),
                start.Date.ToDateOnly(),
                start.Hour + 1,
                start.Hour - firstOfDaytime is >= 0 and < 16);
        }
    }

    public static int Count(PowerTerms terms, YearMonth month) => Of(terms.Operator, month).Count(hour => hour.IsIn(terms.Hours));
}
