using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Cli.Inputs;

/// <summary>The flags of every command that reads a table of text: how it writes its times and numbers, and what its columns are.</summary>
internal sealed class TextOptions(Command command)
{
    private readonly Option<string> _zone = command.Flag(
        "--time-zone", "ZONE", "The zone of times that carry no offset, such as America/New_York or UTC+2. The default is UTC.");

    private readonly Option<string> _format = command.Flag(
        "--time-format", "FORMAT", "For unclear times: dmy, mdy, ymd, a pattern such as dd/MM/yyyy, epoch-s, epoch-ms, epoch-us, epoch-ns or excel.");

    private readonly Option<string> _repeatedHour = command.Flag(
        "--repeated-hour", "in-order|first|second", "Which pass of the hour that clocks repeat in autumn a time belongs to.");

    private readonly Option<string> _columns = command.Flag(
        "--columns", "NAME,...", "The columns by position, with - to skip one (time,-,price), or by heading (time=Stamp,price=Close).");

    private readonly Option<string> _decimalMark = command.Flag("--decimal-mark", "point|comma", "For unclear numbers such as 1,234.");

    public TableOptions Table(ParseResult call) => new()
    {
        TimeZone = call.Read(_zone, LocalClock.FindZone, null),
        TimeFormat = call.Read(_format, TimeFormats.Parse, TimeFormat.Auto),
        RepeatedHour = call.Read<RepeatedHour?>(_repeatedHour, text => Values.Choice<RepeatedHour>(text), null),
        DecimalMark = call.Read<DecimalMark?>(_decimalMark, text => Values.Choice<DecimalMark>(text), null),
        Columns = call.Read(_columns, SplitColumns, null),
        Notice = Messages.Note,
    };

    private static string[]? SplitColumns(string text)
    {
        var columns = text.Split(',', StringSplitOptions.TrimEntries);
        return columns.DistinctBy(column => column.Contains('=', StringComparison.Ordinal)).Count() == 1
            ? columns
            : throw new FormatException("name the columns either by position (time,-,price) or by heading (time=Stamp,price=Close), not both.");
    }
}
