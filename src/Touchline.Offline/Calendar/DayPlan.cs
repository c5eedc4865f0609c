using Touchline.Engine;
using Touchline.Engine.Catalog;
using Touchline.Engine.Indexing;
using Touchline.Market;

namespace Touchline.Offline.Calendar;

/// <summary>One listing of a series. A one-off that lists at the first index value has no open.</summary>
internal sealed record Listing(string Underlying, string Series, ContractKind Kind, int Contracts, Timestamp? Opens, Timestamp Closes);

/// <summary>The delivery month that a future uses as a date starts. A month chosen by the user has no last day and no next.</summary>
internal sealed record MonthInUse(string Underlying, DeliveryMonth Month, DateOnly Expires, DateOnly? LastDay, DeliveryMonth? Next);

/// <summary>A holiday or a short day of one underlying.</summary>
/// <param name="Underlying">The underlying.</param>
/// <param name="Name">The day's name in the rules.</param>
/// <param name="Source">Where the day comes from.</param>
/// <param name="IsHoliday">Whether nothing opens or closes at all.</param>
/// <param name="Opens">A late open.</param>
/// <param name="Closes">An early close.</param>
internal sealed record SpecialDay(string Underlying, string Name, DaySource Source, bool IsHoliday, Timestamp? Opens, Timestamp? Closes);

internal enum DaySource
{
    /// <summary>Nadex's notice for that year was found.</summary>
    Notice,

    /// <summary>It follows the pattern of other years' notices.</summary>
    Pattern,

    /// <summary>A rules file gives it.</summary>
    Rules,
}

/// <summary>What lists or closes from midnight to midnight on the exchange's clock, by the same rules that the engine follows.</summary>
internal sealed class DayPlan
{
    public DayPlan(EngineSetup setup, DateOnly date)
    {
        (Date, Hours) = (date, setup.Rules.Hours);
        var kept = setup.Options.Underlyings.ToHashSet();
        var underlyings = Array.FindAll(setup.Rules.All, each => kept.Count == 0 || kept.Contains(each.Name));
        SpecialDays = [.. underlyings.Select(SpecialDayOf).OfType<SpecialDay>()];
        Months = [.. underlyings.Where(each => each.Months is not null).Select(future => MonthOf(future, setup.Options))];
        Listings =
        [
            .. underlyings.SelectMany(each => Scheduled(each).Concat(OneOffs(each)))
                .Where(listing => IsToday(listing.Closes) || (listing.Opens is { } opens && IsToday(opens)))
                .Distinct()
                .OrderBy(listing => listing.Opens)
                .ThenBy(listing => listing.Closes),
        ];
    }

    public DateOnly Date { get; }

    public ExchangeHours Hours { get; }

    public SpecialDay[] SpecialDays { get; }

    public MonthInUse[] Months { get; }

    public Listing[] Listings { get; }

    public bool IsToday(Timestamp time) => Hours.Zone.ToLocal(time).UtcDate == Date;

    private static IEnumerable<Listing> OneOffs(UnderlyingRules underlying) => underlying.OneOffs
        .GroupBy(each => (each.Contract.Kind, each.Opens, each.Contract.Expires))
        .Select(alike => new Listing(underlying.Name, "one-off", alike.Key.Kind, alike.Count(), alike.Key.Opens, alike.Key.Expires));

    private SpecialDay? SpecialDayOf(UnderlyingRules underlying)
    {
        var shortDay = underlying.Calendar.ShortDayOn(Date);
        if ((shortDay?.Day ?? underlying.Calendar.HolidayOn(Date)) is not { } day)
        {
            return null;
        }

        var source = day.Notices is null ? DaySource.Rules : day.Notices.Contains(Date.Year) ? DaySource.Notice : DaySource.Pattern;
        return new SpecialDay(underlying.Name, day.Name, source, IsHoliday: shortDay is null, At(shortDay?.Opens), At(shortDay?.Closes));

        Timestamp? At(int? seconds) => seconds is { } time ? Hours.At(Date, time) : null;
    }

    /// <summary>A date holds the end of its own trade day and the start of the next.</summary>
    private IEnumerable<Listing> Scheduled(UnderlyingRules underlying)
    {
        foreach (var day in new[] { Date, Date.AddDays(1) })
        {
            foreach (var (series, session) in underlying.Series.SelectMany(series => series.Sessions.Select(session => (series, session))))
            {
                if (series.TryPlace(session, day, Hours, out var opens, out var closes))
                {
                    yield return new Listing(underlying.Name, series.Name, series.Terms.Kind, series.Contracts.Length, opens, closes);
                }
            }
        }
    }

    private MonthInUse MonthOf(UnderlyingRules future, EngineOptions options)
    {
        var months = new DeliveryMonths(
            future.Months!, options.Months.TryGetValue(future.Name, out var pinned) ? DeliveryMonth.Of(pinned) : default);
        months.Start(Date);
        var inUse = new MonthInUse(future.Name, months.InUse, months.ExpiryOf(months.InUse), LastDay: null, Next: null);
        return months.IsPinned ? inUse : inUse with { LastDay = months.LastDayOf(months.InUse), Next = months.Next };
    }
}
