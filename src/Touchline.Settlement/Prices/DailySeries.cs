using NodaTime;
using Touchline.Market;
using Touchline.Market.Calendar;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;

namespace Touchline.Settlement.Prices;

/// <summary>Chooses one leg's price for each day of a contract's averaging period.</summary>
internal sealed class DailySeries(SettlementRequest request, int leg, PriceSeries series, Worksheet sheet, bool isSpread)
{
    private readonly Leg _leg = request.Contract.Legs[leg];
    private readonly ContractMonth _month = request.Month;
    private readonly ILookup<DateOnly, Observation> _byDay = series.Prices.ToLookup(price => price.Day);

    /// <summary>Rules 101A.06 and 105B.06: an ICE series takes its second month on the day that the first expires.</summary>
    private bool Rolls => _leg.Publisher == Publisher.Ice && !isSpread;

    public Dictionary<DateOnly, WorksheetLine> Choose()
    {
        var period = Period();
        foreach (var day in _byDay.Where(day => !period.Contains(day.Key)))
        {
            sheet.LeaveOut(day, day.Key < period[0] || day.Key > period[^1] ? "outside the period" : "not a business day");
        }

        var priced = period.FindAll(_byDay.Contains);
        var unfinished = CheckComplete(period, priced);
        if (series.Prices[0].Delivery is not null)
        {
            // One contract expires in each month: the one that is nearest as the month begins.
            var expiring = _byDay[priced[0]].Min(price => price.Delivery)!.Value;
            var expiry = Rolls ? Expiry(expiring, unfinished ? priced[^1] : null) : null;
            return priced.ToDictionary(day => day, day => FrontMonth(day, day >= expiry ? expiring : null, rolls: day == expiry));
        }

        if (Rolls)
        {
            sheet.Warnings.Add(
                $"{series.Name} has no month column, so it is taken to hold the second month's price on the front month's last day.");
        }

        const string Remedy = " If they are of different delivery months, say so in a month column.";
        return priced.ToDictionary(day => day, day => new WorksheetLine(Worksheet.Only(_byDay[day], $"{day:O}", Remedy), true, _leg.Name));
    }

    /// <summary>The days on which a price counts: weekdays that the user has not called holidays.</summary>
    private List<DateOnly> Period()
    {
        var (after, last) = request.Contract.Family switch
        {
            SettlementFamily.TradeMonthAverage => (_month.Day(25, monthsLater: -2), _month.Day(25, monthsLater: -1)),
            SettlementFamily.FreightAverage => (_month.Day(31, monthsLater: -1), _month.LastTradingDay!.Value),
            _ => (_month.Day(31, monthsLater: -1), _month.Day(31)),
        };
        var days = Days.From(after.AddDays(1), last).Where(day => day.IsWeekday()).Except([.. _month.Holidays, .. _month.DaysWithoutPrice]).ToList();
        if (days.Count == 0)
        {
            throw new InputException($"{_month}", "its period holds no business day", "Check --last-day and --holidays.");
        }

        if (request.LastDays is not { } count)
        {
            if (request.Contract.PeriodInDoubt)
            {
                sheet.Warnings.Add($"The rulebook gives {request.Contract.Code} no period, and the whole month is averaged. "
                    + "Beside its Monthly Average twin it may mean the last seven index days: --last-days 7.");
            }

            return days;
        }

        var first = days.Where(day => _byDay.Contains(day) || Publishes(day)).TakeLast(count).FirstOrDefault();
        return days.FindAll(day => day >= first);
    }

    /// <summary>
    /// Refuses a missing day, and returns whether the prices stop early. The rulebook lists no holidays, so a doubt only warns.
    /// </summary>
    private bool CheckComplete(List<DateOnly> period, List<DateOnly> priced)
    {
        if (priced.Count == 0)
        {
            throw new InputException(
                series.Name, $"there is no price from {period[0]:O} to {period[^1]:O}, the period of {_month}", "Check --month.");
        }

        var absent = period.FindAll(day => Publishes(day) && !_byDay.Contains(day));
        var unfinished = request.Partial && absent.RemoveAll(day => day > priced[^1]) > 0;
        if (absent.FindAll(_month.IsBusinessDay) is [var first, ..] missing)
        {
            throw new InputException(
                series.Name,
                $"there is no price for {List(missing)}",
                first > priced[^1]
                    ? "Add what is missing, or use --partial for the period to date."
                    : "Add it, or name a day without one in --holidays.");
        }

        if (absent.Count > 0)
        {
            sheet.Warnings.Add(
                $"{series.Name} has no price for {List(absent)}, when {_leg.Name} is usually published although NFX is closed.");
        }

        if (priced.FindAll(day => !Publishes(day)) is [_, ..] extra)
        {
            sheet.Warnings.Add(
                $"{series.Name} has a price for {List(extra)}, usually a holiday. It counts, unless --holidays names the day.");
        }

        if (unfinished && !(sheet.PartialThrough < priced[^1]))
        {
            sheet.PartialThrough = priced[^1];
        }

        return unfinished;
    }

    /// <summary>The day given, or else the last on which the contract has a price, unless the prices stop there.</summary>
    private DateOnly? Expiry(YearMonth expiring, DateOnly? pricesStop)
    {
        var earlierLegs = request.Contract.Legs.Take(leg).Count(other => other.Publisher == Publisher.Ice);
        if (earlierLegs < request.Expiries.Count)
        {
            return request.Expiries[earlierLegs];
        }

        var last = series.Prices.Where(price => price.Delivery == expiring).Max(price => price.Day);
        return last == pricesStop ? null : last;
    }

    private WorksheetLine FrontMonth(DateOnly day, YearMonth? expired, bool rolls)
    {
        var wanted = expired?.PlusMonths(1) ?? series.Prices.Where(price => price.Day >= day).Min(price => price.Delivery)!.Value;
        var prices = _byDay[day].ToLookup(price => price.Delivery == wanted);
        if (!prices.Contains(true))
        {
            throw new InputException(
                series.Name,
                $"there is no price of {day:O} for delivery in {wanted.Iso()}",
                rolls ? $"Add it: {expired?.Iso()} expires that day, unless --expiry says otherwise." : "Add it: that is the front month.");
        }

        sheet.LeaveOut(prices[false], rolls ? "the expiry day takes the second month" : "not the front month");
        var reason = $"{_leg.Name}, {(rolls ? "second month on the expiry day" : "front month")}";
        return new(Worksheet.Only(prices[true], $"{day:O} and delivery in {wanted.Iso()}"), true, reason);
    }

    private bool Publishes(DateOnly day) => UsualCalendars.Of(_leg.Publisher).IsBusinessDay(day);

    private static string List(List<DateOnly> days) => Worksheet.Some(days.ConvertAll(day => $"{day:O}"));
}
