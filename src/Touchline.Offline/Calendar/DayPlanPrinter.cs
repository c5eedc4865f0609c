using System.Globalization;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output.Records;
using Touchline.Platform.Linux;

namespace Touchline.Offline.Calendar;

/// <summary>Prints a day's plan as a page, or as records.</summary>
internal static class DayPlanPrinter
{
    private static readonly string[] Columns =
    [
        "date", "underlying", "series", "kind", "contracts", "opens", "closes", "month", "symbol", "expires", "last_day", "next",
        "name", "source", "underlyings",
    ];

    public static void Print(DayPlan plan, OutputFormat format, IReadOnlySet<string>? emit)
    {
        if (format == OutputFormat.Table)
        {
            using var writer = new StreamWriter(StandardStream.Output, leaveOpen: true);
            PrintPage(writer, plan, emit);
            return;
        }

        using var printer = new RecordPrinter(format, emit, Columns);
        foreach (var (day, underlyings) in SpecialDays(plan))
        {
            printer.Print(
                TypeOf(day),
                new("date", Iso(plan.Date)),
                new("name", day.Name),
                new("source", Words<DaySource>.Of(day.Source)),
                new("opens", day.Opens),
                new("closes", day.Closes),
                new("underlyings", underlyings));
        }

        foreach (var (underlying, month, expires, lastDay, next) in plan.Months)
        {
            printer.Print(
                "month",
                new("underlying", underlying),
                new("month", month.ToString()),
                new("symbol", month.SymbolOf(underlying)),
                new("expires", Iso(expires)),
                new("last_day", Iso(lastDay)),
                new("next", next?.ToString()));
        }

        foreach (var (underlying, series, kind, contracts, opens, closes) in plan.Listings)
        {
            printer.Print(
                "series",
                new("underlying", underlying),
                new("series", series),
                new("kind", Words<ContractKind>.Of(kind)),
                new("contracts", contracts),
                new("opens", opens),
                new("closes", closes));
        }
    }

    private static void PrintPage(TextWriter writer, DayPlan plan, IReadOnlySet<string>? emit)
    {
        writer.WriteLine($"{plan.Date.DayOfWeek} {Iso(plan.Date)}. Times are {plan.Hours.Zone.Name}'s.");
        if (SpecialDays(plan).Where(each => emit?.Contains(TypeOf(each.Day)) != false).ToList() is [_, ..] days)
        {
            writer.WriteLine("\nHolidays and short days");
            TextTable.Print(writer, ["day", "trading", "source", "underlyings"], days.Select(each => new[]
            {
                each.Day.Name, Trading(plan, each.Day), Words<DaySource>.Of(each.Day.Source), each.Underlyings,
            }));
        }

        if (plan.Months is not [] && emit?.Contains("month") != false)
        {
            writer.WriteLine("\nDelivery months");
            TextTable.Print(writer, ["future", "in use", "month", "last day", "expires", "then"], plan.Months.Select(each => new[]
            {
                each.Underlying, each.Month.SymbolOf(each.Underlying), each.Month.ToString(), Iso(each.LastDay) ?? "", Iso(each.Expires)!,
                each.Next?.SymbolOf(each.Underlying) ?? "",
            }));
        }

        if (emit?.Contains("series") == false)
        {
            return;
        }

        writer.WriteLine(plan.Listings is [] ? "\nNo series lists or closes." : "\nSeries");
        if (plan.Listings is not [])
        {
            var rows = plan.Listings.GroupBy(each => each with { Underlying = "" }).Select(alike => new[]
            {
                alike.Key.Opens is { } opens ? Clock(plan, opens) : "first value", Clock(plan, alike.Key.Closes), alike.Key.Series,
                alike.Key.Contracts.ToString(CultureInfo.InvariantCulture), string.Join(' ', alike.Select(each => each.Underlying)),
            });
            TextTable.Print(writer, ["lists", "closes", "series", "contracts", "underlyings"], rows);
        }
    }

    private static IEnumerable<(SpecialDay Day, string Underlyings)> SpecialDays(DayPlan plan) => plan.SpecialDays
        .GroupBy(each => each with { Underlying = "" })
        .Select(alike => (alike.Key, string.Join(' ', alike.Select(each => each.Underlying))));

    private static string TypeOf(SpecialDay day) => day.IsHoliday ? "holiday" : "short-day";

    private static string Trading(DayPlan plan, SpecialDay day) => (day.Opens, day.Closes) switch
    {
        _ when day.IsHoliday => "none: a holiday",
        ({ } opens, { } closes) => $"{Clock(plan, opens)} to {Clock(plan, closes)}",
        ({ } opens, null) => $"from {Clock(plan, opens)}",
        (null, { } closes) => $"until {Clock(plan, closes)}",
        _ => "fewer series",
    };

    private static string Clock(DayPlan plan, Timestamp time) => plan.Hours.Zone.ToLocal(time).ToDateTimeOffset().ToString(
        (plan.IsToday(time) ? "" : "ddd MM-dd ") + (time.UnixSeconds % 60 == 0 ? "HH:mm" : "HH:mm:ss"), CultureInfo.InvariantCulture);

    private static string? Iso(DateOnly? date) => date?.ToString("O", CultureInfo.InvariantCulture);
}
