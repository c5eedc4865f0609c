using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Engine.Toml;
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
        "--time-format", "FORMAT", "For unclear times: dmy, mdy, ymd, a pattern such as dd/MM/yyyy, epoch-s, -ms, -us or -ns, excel, dotnet or filetime.");

    private readonly Option<string> _repeatedHour = command.Flag(
        "--repeated-hour", "in-order|first|second", "Which pass of the hour that clocks repeat in autumn a time belongs to.");

    private readonly Option<string> _columns = command.Flag(
        "--columns", "NAME,...", "The columns by position, with - to skip one (time,-,price), or by heading (price=Close,skip=Mid).");

    private readonly Option<string> _decimalMark = command.Flag("--decimal-mark", "point|comma", "For unclear numbers such as 1,234.");

    private readonly Option<string> _priceScale = command.Flag(
        "--price-scale", "FACTOR|32nds", "Multiply the file's prices by this, such as 1e-9 for scaled integers; or read 97'295 as points and 32nds.");

    public TableOptions Table(ParseResult call) => new()
    {
        TimeZone = call.Read(_zone, LocalClock.FindZone, null),
        TimeFormat = call.Read(_format, TimeFormats.Parse, TimeFormat.Auto),
        RepeatedHour = call.Read<RepeatedHour?>(_repeatedHour, text => Values.Choice<RepeatedHour>(text), null),
        DecimalMark = call.Read<DecimalMark?>(_decimalMark, text => Values.Choice<DecimalMark>(text), null),
        Columns = call.Read(_columns, TableLayout.SplitColumns, null),
        PriceScale = call.Read(_priceScale, PriceScale.Parse),
        Notice = Messages.Note,
    };

    /// <summary>The text of a file of rules or layouts, with a warning if it sets nothing.</summary>
    public static string ReadToml(string path)
    {
        var text = TomlFile.ReadText(path);
        if (TomlFile.IsEmpty(text))
        {
            Messages.Warning($"{path}: the file is empty, so it changes nothing.");
        }

        return text;
    }
}
