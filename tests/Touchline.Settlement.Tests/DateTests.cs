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
    [InlineData("TC5Q", "2024-10-31")]
    [InlineData("TC2Q", "2024-10-31")]
    [InlineData("RTIQ", "2024-10-30")]
    public void A_day_without_a_price_moves_the_last_day_only_where_an_exchange_sets_the_price(string contract, string last) =>
        Assert.Equal(Date(last), Month(contract, "2024-10").WithoutPricesOn([Date("2024-10-31")]).LastTradingDay);

    [Theory]
    [InlineData("CLQ", "2012-12", "2012-11-16")]
    [InlineData("CLQ", "2011-12", "2011-11-18")]
    [InlineData("NNQ", "2011-01", "2010-12-28")]
    [InlineData("CLQ", "2016-12", "2016-11-21")]
    public void Until_2012_the_count_to_an_expiry_skipped_the_day_after_Thanksgiving(string contract, string month, string last) =>
        Assert.Equal(Date(last), Month(contract, month).LastTradingDay);

    [Theory]
    [InlineData("Nymex", 2019, "01-01 01-21 02-18 04-19 05-27 07-04 09-02 11-28 12-25")]
    [InlineData("Nymex", 2021, "01-01 01-18 02-15 04-02 05-31 07-05 09-06 11-25 12-24")]
    [InlineData("Nymex", 2022, "01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 12-26")]
    [InlineData("Ice", 2017, "01-02 04-14 12-25")]
    [InlineData("Baltic", 2020, "01-01 04-10 04-13 05-08 05-25 08-31 12-25 12-28")]
    [InlineData("Baltic", 2022, "01-03 04-15 04-18 05-02 06-02 06-03 08-29 09-19 12-26 12-27")]
    [InlineData("Baltic", 2012, "01-02 04-06 04-09 05-07 06-04 06-05 08-27 12-25 12-26")]
    [InlineData("Platts", 2024, "01-01 02-12 03-29 04-10 05-01 05-22 06-17 08-09 10-31 12-25")]
    [InlineData("Platts", 2020, "01-01 01-27 04-10 05-01 05-07 05-25 07-10 07-31 08-10 12-25")]
    public void A_publisher_keeps_its_own_holidays(string publisher, int year, string holidays) => Assert.Equal(
        holidays.Split(' '),
        Days.From(new(year, 1, 1), new(year, 12, 31))
            .Where(day => day.IsWeekday() && !UsualCalendars.Of(Enum.Parse<Publisher>(publisher)).IsBusinessDay(day))
            .Select(day => $"{day:MM-dd}"));
}
