using Touchline.Market.Calendar;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;
using static Touchline.Settlement.Tests.Given;

namespace Touchline.Settlement.Tests;

public class DateTests
{
    [Theory]
    [InlineData("CLQ", "2019-12", "2019-11-20", "2019-11-21")] // Three business days before Monday the 25th.
    [InlineData("CLQ", "2020-01", "2019-12-19", "2019-12-20")] // Four before Christmas Day.
    [InlineData("TOQ", "2019-12", "2019-11-15", null)]
    [InlineData("HOQ", "2018-04", "2018-03-29", "2018-04-02")] // The month ends with Good Friday.
    [InlineData("NNQ", "2019-12", "2019-11-26", "2019-11-27")] // Three before the month, over Thanksgiving.
    [InlineData("LNQ", "2019-12", "2019-11-25", null)]
    [InlineData("VSAQ", "2020-06", "2020-05-22", "2020-05-26")] // The 25th is Memorial Day.
    [InlineData("PJCQ", "2019-12", "2019-12-31", "2020-01-10")] // Power pays on the seventh business day.
    [InlineData("PJOQ", "2019-12", "2019-11-27", null)]
    [InlineData("PMQ", "2021-01", "2020-12-18", null)] // 1 January is itself a Friday.
    [InlineData("USSQ", "2019-11", "2019-11-08", "2019-11-12")]
    [InlineData("CS5Q", "2022-12", "2022-12-23", "2022-12-27")]
    [InlineData("2010", "2021-02", "2021-02-12", "2021-02-16")] // The 15th is Presidents' Day.
    [InlineData("BFQ", "2019-12", null, null)]
    [InlineData("BCQ", "2019-12", null, null)]
    public void The_last_trading_day_and_the_day_of_payment_follow_the_chapter(string contract, string month, string? last, string? pays) =>
        Assert.Equal(
            (last, pays),
            (Month(contract, month).LastTradingDay?.ToString("O"), Month(contract, month).FinalSettlementDate?.ToString("O")));

    [Fact]
    public void A_further_holiday_moves_both_dates()
    {
        var month = Month("RTIQ", "2019-10") with { Holidays = [Date("2019-10-31")] };
        Assert.Equal((Date("2019-10-30"), Date("2019-11-01")), (month.LastTradingDay, month.FinalSettlementDate));
    }

    [Theory]
    [InlineData("Nymex", 2019, "01-01 01-21 02-18 04-19 05-27 07-04 09-02 11-28 12-25")]
    [InlineData("Nymex", 2021, "01-01 01-18 02-15 04-02 05-31 07-05 09-06 11-25 12-24")]
    [InlineData("Nymex", 2022, "01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 12-26")]
    [InlineData("Ice", 2017, "01-02 04-14 12-25")]
    [InlineData("Baltic", 2020, "01-01 04-10 04-13 05-08 05-25 08-31 12-25 12-28")]
    [InlineData("Baltic", 2022, "01-03 04-15 04-18 05-02 06-02 06-03 08-29 09-19 12-26 12-27")]
    public void A_publisher_keeps_its_own_holidays(string publisher, int year, string holidays) => Assert.Equal(
        holidays.Split(' '),
        Days.From(new(year, 1, 1), new(year, 12, 31))
            .Where(day => day.IsWeekday() && !UsualCalendars.Of(Enum.Parse<Publisher>(publisher)).IsBusinessDay(day))
            .Select(day => $"{day:MM-dd}"));
}
