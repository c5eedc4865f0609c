using NodaTime;
using Touchline.Market;
using Touchline.Market.Calendar;
using Touchline.Settlement.Catalog;

namespace Touchline.Settlement.Dates;

/// <summary>One month of a contract, and its dates.</summary>
internal sealed record ContractMonth(NfxContract Contract, YearMonth Month)
{
    /// <summary>Days on which NFX is closed, beyond its usual holidays.</summary>
    public IReadOnlyCollection<DateOnly> Holidays { get; init; } = [];

    /// <summary>Days on which the publisher gave no price although NFX was open. They move no date.</summary>
    public IReadOnlyCollection<DateOnly> DaysWithoutPrice { get; init; } = [];

    /// <summary>The last trading day as the exchange announced it, which overrides the rule.</summary>
    public DateOnly? AnnouncedLastDay { get; init; }

    /// <summary>Null where it is announced, and was not given.</summary>
    public DateOnly? LastTradingDay => AnnouncedLastDay ?? Contract.LastDay switch
    {
        { Anchor: LastDayAnchor.DayOfMonth } rule => Back(Day(Month.Month == 12 ? rule.DecemberDay : rule.Day, rule.Month), rule.DaysBack),
        { Anchor: LastDayAnchor.Underlying } rule =>
            (this with { Contract = Contract.Option!.Underlying }).LastTradingDay is { } day ? Back(day, rule.DaysBack) : null,
        { Anchor: LastDayAnchor.SecondFriday } => Back(Day(1).AddDays(-14).OnOrAfter(DayOfWeek.Friday), count: 0),
        _ => null,
    };

    public Timestamp? TradingEnds => LastTradingDay is { } day ? Days.At(Days.Eastern, day, Contract.TradingEnds) : null;

    public Timestamp? Expires =>
        Contract.Option is { } option && LastTradingDay is { } day ? Days.At(Days.Eastern, day, option.Expires) : null;

    /// <summary>When cash moves. An option has no such date: it becomes a future or lapses.</summary>
    public DateOnly? FinalSettlementDate => Contract.Option is null && LastTradingDay is { } last
        ? Days.From(last.AddDays(1), last.AddYears(1)).Where(IsBusinessDay).ElementAtOrDefault(Contract.DaysToPayment - 1)
        : null;

    /// <summary>
    /// The month with days that have no price. Where the futures exchanges set the price, such a day is one on which they were closed.
    /// </summary>
    public ContractMonth WithoutPricesOn(IReadOnlyCollection<DateOnly> days) =>
        (Contract.Option?.Underlying ?? Contract) is { Legs: var legs, Family: not SettlementFamily.ReferenceCopy }
        && legs.Any(leg => leg.Publisher is not (Publisher.Nfx or Publisher.Nymex or Publisher.Nfi))
            ? this with { DaysWithoutPrice = days }
            : this with { Holidays = [.. Holidays, .. days] };

    public bool IsBusinessDay(DateOnly day) => UsualCalendars.Nfx.IsBusinessDay(day) && !Holidays.Contains(day);

    /// <summary>A day of the contract month or of one near it; the last day where the month is shorter.</summary>
    public DateOnly Day(int day, int monthsLater = 0) => new DateOnly(Month.Year, 1, day).AddMonths(Month.Month - 1 + monthsLater);

    public bool Holds(DateOnly day) => day >= Day(1) && day <= Day(31);

    public override string ToString() => $"{Contract.Code} {Month.Iso()}";

    /// <summary>From a day, or the trading day before it, this many trading days back. A Treasury needs its cash market open too.</summary>
    private DateOnly Back(DateOnly day, int count)
    {
        var market = Contract.Family == SettlementFamily.TreasuryQwap ? UsualCalendars.Treasuries
            : count > 0 ? UsualCalendars.Expiries
            : UsualCalendars.Nfx;
        while (!IsBusinessDay(day) || !market.IsBusinessDay(day) || count-- > 0)
        {
            day = day.AddDays(-1);
        }

        return day;
    }
}
