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
    private readonly Option<string> _month;
    private readonly Option<string[]> _holidays;
    private readonly Option<string[]> _closed;

    public MonthOptions(Command command, string description, bool required)
    {
        _month = command.Flag("--month", "YYYY-MM", description);
        _month.Required = required;
        _holidays = command.Flags("--holidays", "DATE,...", "Days without a price, beyond the usual holidays. A publisher's day off moves no date.");
        _closed = command.Flags("--closed", "DATE,...", "Days on which NFX was closed, beyond its usual holidays.");
    }

    /// <summary>Null without <c>--month</c>.</summary>
    public ContractMonth? Of(ParseResult call, NfxContract contract) =>
        call.Read(_month, ParseMonth) is { } month
            ? new ContractMonth(contract, month) { Holidays = call.ReadList(_closed, Values.Date) }.WithoutPricesOn(call.ReadList(_holidays, Values.Date))
            : null;

    private static YearMonth ParseMonth(string text) =>
        YearMonthPattern.Iso.Parse(text) is { Success: true, Value: { Year: >= 1971 and < 2199 } month }
            ? month
            : throw new FormatException($"'{text}' is not a month such as 2019-11, from 1971 to 2198.");
}
