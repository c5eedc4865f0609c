using System.CommandLine;
using Touchline.Cli.Setup;
using Touchline.Cli.Shell;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Offline.Calendar;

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

    public static Command Create()
    {
        var day = new Argument<string?>("DATE") { Description = "Such as 2020-09-21. Today by default.", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("calendar", Description) { day };
        var dateFlag = command.Flag("--date", "DATE", "The date, as a flag.");
        var underlying = command.Flag("--underlying", "NAME", "Show this underlying alone.");
        var rules = new RulesOptions(command, takesTicks: false);
        var output = new OutputOptions(command, "holiday", "short-day", "month", "series");
        command.SetAction(call =>
        {
            var setup = rules.Read(call);
            if (call.Read(underlying, setup.Rules.Named, null) is { } only)
            {
                setup = setup.With(setup.Options with { Underlyings = [only.Name] });
            }

            var plan = new DayPlan(setup, DateOf(call.GetValue(day), call.GetValue(dateFlag), setup.Rules));
            DayPlanPrinter.Print(plan, output.Format(call), output.Emit(call));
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
}
