using Touchline.Market.Calendar;
using Touchline.Settlement.Catalog;
using static System.DayOfWeek;
using static Touchline.Market.Calendar.Holiday;
using static Touchline.Market.Calendar.WeekendShift;

namespace Touchline.Settlement.Dates;

/// <summary>The usual holidays of each market. The rulebook lists none, so a user can add to them.</summary>
internal static class UsualCalendars
{
    private static readonly Holiday NewYear = Fixed(1, 1, SundayToMonday);
    private static readonly Holiday GoodFriday = Easter(-2);
    private static readonly Holiday Christmas = Fixed(12, 25, SundayToMonday);
    private static readonly Holiday[] MemorialLaborThanksgiving = [Last(Monday, 5), Nth(1, Monday, 9), Nth(4, Thursday, 11)];

    private static readonly Holiday[] UnitedStates =
    [
        NewYear, Nth(3, Monday, 1), Nth(3, Monday, 2), GoodFriday, .. MemorialLaborThanksgiving,
        Fixed(6, 19, NearestWeekday) with { FirstYear = 2022 }, Fixed(7, 4, NearestWeekday), Fixed(12, 25, NearestWeekday),
    ];

    private static readonly BusinessCalendar Ice = new(NewYear, GoodFriday, Christmas);

    private static readonly BusinessCalendar England = new(
        Fixed(1, 1, NextFreeWeekday), GoodFriday, Easter(1), Last(Monday, 8),
        Fixed(12, 25, NextFreeWeekday), Fixed(12, 26, NextFreeWeekday),
        Nth(1, Monday, 5) with { LastYear = 2019 }, On(new(2020, 5, 8)), Nth(1, Monday, 5) with { FirstYear = 2021 },
        Last(Monday, 5) with { LastYear = 2021 }, On(new(2022, 6, 2)), Last(Monday, 5) with { FirstYear = 2023 },
        On(new(2022, 6, 3)), On(new(2022, 9, 19)), On(new(2023, 5, 8)));

    /// <summary>Those of Singapore's holidays that follow the Western calendar.</summary>
    private static readonly BusinessCalendar Singapore =
        new(NewYear, GoodFriday, Fixed(5, 1, SundayToMonday), Fixed(8, 9, SundayToMonday), Christmas);

    /// <summary>The power market's six holidays. One on a Saturday does not move.</summary>
    public static BusinessCalendar Nerc { get; } = new([NewYear, Fixed(7, 4, SundayToMonday), Christmas, .. MemorialLaborThanksgiving]);

    /// <summary>The days on which the United States' futures exchanges settle.</summary>
    public static BusinessCalendar Nfx { get; } = new(UnitedStates);

    /// <summary>The days of the cash market in Treasuries, which also keeps Columbus Day and Veterans Day.</summary>
    public static BusinessCalendar Treasuries { get; } = new([.. UnitedStates, Nth(2, Monday, 10), Fixed(11, 11, SundayToMonday)]);

    public static BusinessCalendar Of(Publisher publisher) => publisher switch
    {
        Publisher.Ice => Ice,
        Publisher.Baltic => England,
        Publisher.Platts => Singapore,
        _ => Nfx,
    };
}
