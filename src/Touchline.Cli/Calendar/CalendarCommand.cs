using System.CommandLine;
using System.Globalization;
using Touchline.Cli.Setup;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Offline.Calendar;
using Touchline.Output.Records;
using Touchline.Platform.Linux;

namespace Touchline.Cli.Calendar;

internal static class CalendarCommand
{
    private const string Description = """
        Show the series that list or close on a date in New York, and the delivery months in use.

        Examples:
          touchline calendar
          touchline calendar 2020-04-09 --underlying CL
          touchline calendar 2013-10-08 --rules gold.toml --format csv
        """;

    private static readonly string[] Columns =
        ["date", "underlying", "series", "kind", "contracts", "opens", "closes", "month", "symbol", "expires", "last_day", "next"];

    public static Command Create()
    {
        var day = new Argument<string?>("DATE") { Description = "Such as 2020-09-21. Today by default.", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("calendar", Description) { day };
        var dateFlag = command.Flag("--date", "DATE", "The date, as a flag.");
        var underlying = command.Flag("--underlying", "NAME", "Show this underlying alone.");
        var rules = new RulesOptions(command, takesTicks: false);
        var output = new OutputOptions(command, "holiday", "month", "series");
        command.SetAction(call =>
        {
            var setup = rules.Read(call);
            if (call.Read(underlying, setup.Rules.Named, null) is { } only)
            {
                setup = setup.With(setup.Options with { Underlyings = [only.Name] });
            }

            var plan = new DayPlan(setup, DateOf(call.GetValue(day), call.GetValue(dateFlag), setup.Rules));
            Print(plan, output.Format(call), output.Emit(call));
        });
        return command;
    }

    private static DateOnly DateOf(string? argument, string? flag, Rules rules)
    {
        try
        {
            return (argument, flag) switch
            {
                (['-', ..], _) => throw new UsageException($"'{argument}' is not understood here."),
                (not null, not null) => throw new UsageException("give the date once."),
                (null, null) => rules.Hours.Zone.ToLocal(Timestamp.From(DateTimeOffset.UtcNow)).UtcDate,
                _ => Values.Date(argument ?? flag!),
            };
        }
        catch (FormatException wrong)
        {
            throw new UsageException(wrong.Message);
        }
    }

    private static void Print(DayPlan plan, OutputFormat format, IReadOnlySet<string>? emit)
    {
        if (format == OutputFormat.Table)
        {
            using var writer = new StreamWriter(StandardStream.Output, leaveOpen: true);
            PrintPage(writer, plan, emit);
            return;
        }

        using var printer = new RecordPrinter(format, emit, Columns);
        if (plan.IsHoliday)
        {
            printer.Print("holiday", new RecordField("date", Iso(plan.Date)));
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
        var holiday = plan.IsHoliday ? ", a holiday" : "";
        writer.WriteLine($"{plan.Date.DayOfWeek} {Iso(plan.Date)}{holiday}. Times are {plan.Hours.Zone.Name}'s.");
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

    private static string Clock(DayPlan plan, Timestamp time) => plan.Hours.Zone.ToLocal(time).ToDateTimeOffset().ToString(
        (plan.IsToday(time) ? "" : "ddd MM-dd ") + (time.UnixSeconds % 60 == 0 ? "HH:mm" : "HH:mm:ss"), CultureInfo.InvariantCulture);

    private static string? Iso(DateOnly? date) => date?.ToString("O", CultureInfo.InvariantCulture);
}
