using Touchline.Market.Calendar;

namespace Touchline.Engine.Catalog;

/// <summary>The End Date: the last day on which a delivery month is used.</summary>
internal enum LastDayRule
{
    /// <summary>Rule 12.8(b): the Friday of the week before the future expires, and a week earlier if it expires on a Monday.</summary>
    FridayBeforeExpiry,

    /// <summary>Rule 12.6.1(b): the third-last business day of the month before the one in which it expires.</summary>
    ThirdLastOfMonthBefore,
}

/// <summary>When a future expires: some business days before a day of a month, or before the last business day up to it.</summary>
/// <param name="MonthsBefore">How long before the delivery month.</param>
/// <param name="Day">The day of that month; 31 stands for its last.</param>
/// <param name="BusinessDaysBefore">How many business days earlier still.</param>
/// <param name="Weekday">Moves the day on to this weekday: the third Friday is the first one from the 15th.</param>
internal readonly record struct ExpiryRule(int MonthsBefore, int Day, int BusinessDaysBefore, DayOfWeek? Weekday);

/// <summary>Which delivery month of a future makes its index, and until when.</summary>
/// <param name="Codes">The letters of the months that are used.</param>
/// <param name="Expiry">When a month expires, where no definition says.</param>
/// <param name="LastDay">When its use ends.</param>
/// <param name="MinTrades">A month with fewer trades in a day gives way to the next, if that had as many; zero for never.</param>
/// <param name="BusinessDays">The futures exchange's calendar.</param>
internal sealed record MonthRule(string Codes, ExpiryRule Expiry, LastDayRule LastDay, int MinTrades, BusinessCalendar BusinessDays)
{
    /// <summary>No month is used this long after it delivers.</summary>
    private const int LongestOverhang = 4;

    /// <summary>A month that is surely past its last day on a date.</summary>
    public DeliveryMonth WellBefore(DateOnly date) => After(DeliveryMonth.Of(date).Plus(-LongestOverhang - 12));

    public DeliveryMonth After(DeliveryMonth month)
    {
        do
        {
            month = month.Plus(1);
        }
        while (!Codes.Contains(DeliveryMonth.Codes[month.MonthOfYear], StringComparison.Ordinal));
        return month;
    }

    public DateOnly ExpiryOf(DeliveryMonth month)
    {
        var first = month.Plus(-Expiry.MonthsBefore).FirstDay;
        var day = first.AddDays(Math.Min(Expiry.Day, DateTime.DaysInMonth(first.Year, first.Month)) - 1);
        return BusinessDays.AddBusinessDays(BusinessDays.OnOrBefore(Expiry.Weekday is { } weekday ? day.OnOrAfter(weekday) : day), -Expiry.BusinessDaysBefore);
    }

    public DateOnly LastDayBefore(DateOnly expiry) => LastDay == LastDayRule.FridayBeforeExpiry
        ? expiry.OnOrBefore(DayOfWeek.Monday).AddDays(expiry.DayOfWeek == DayOfWeek.Monday ? -10 : -3)
        : BusinessDays.AddBusinessDays(DeliveryMonth.Of(expiry).FirstDay, -3);
}
