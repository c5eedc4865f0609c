using System.CommandLine;
using NodaTime;
using NodaTime.Text;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;

namespace Touchline.Cli.Contracts;

/// <summary>The flags that name a contract month and decide its dates.</summary>
internal sealed class MonthOptions
{
    private readonly Option<YearMonth?> _month =
        new("--month") { HelpName = "YYYY-MM", CustomParser = given => Arguments.Parse(given, ParseMonth) };

    private readonly Option<string[]> _holidays = new("--holidays")
    {
        Description = "Further days without business or a price, beyond the usual holidays.",
        HelpName = "DATE,...",
    };

    public MonthOptions(Command command, string description, bool required)
    {
        (_month.Description, _month.Required) = (description, required);
        command.Options.Add(_month);
        command.Options.Add(_holidays);
    }

    /// <summary>The dates of a flag that takes a list, and may be repeated.</summary>
    public static List<DateOnly> Dates(ParseResult call, Option<string[]> option)
    {
        try
        {
            var lists = call.GetValue(option) ?? [];
            return [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).Select(Values.Date)];
        }
        catch (FormatException wrong)
        {
            throw new UsageException($"{option.Name}: {wrong.Message}");
        }
    }

    /// <summary>Null without <c>--month</c>.</summary>
    public ContractMonth? Of(ParseResult call, NfxContract contract) =>
        call.GetValue(_month) is { } month ? new(contract, month) { Holidays = Dates(call, _holidays) } : null;

    private static YearMonth ParseMonth(string text) =>
        YearMonthPattern.Iso.Parse(text) is { Success: true, Value: { Year: >= 1971 and < 2199 } month }
            ? month
            : throw new FormatException($"'{text}' is not a month such as 2019-11, from 1971 to 2198.");
}
