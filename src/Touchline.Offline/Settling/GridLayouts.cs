using System.Globalization;
using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Settlement.Catalog;

namespace Touchline.Offline.Settling;

/// <summary>Data Miner's hourly and five-minute prices. A revised price keeps its old row, marked as no longer current.</summary>
internal sealed class PjmLayout() : GridLayout(GridOperator.Pjm, [new("pnode_name"), Start], DayAhead, RealTime, Current)
{
    private static readonly TableColumn Start = new("datetime_beginning_utc"), Current = new("row_is_current");
    private static readonly TableColumn DayAhead = new("total_lmp_da"), RealTime = new("total_lmp_rt");

    public override PowerMarket? Market(GridFile file) => (file.Table.Has(DayAhead), file.Table.Has(RealTime)) switch
    {
        (true, true) => null,
        (true, false) => PowerMarket.DayAhead,
        (false, true) => PowerMarket.RealTime,
        _ => throw new InputException(file.Name, "the header has neither total_lmp_da nor total_lmp_rt", "Download it with that column."),
    };

    public override IEnumerable<(Timestamp Start, int Column)> Intervals(GridFile file) =>
        file.Table.Text(Current).ToUpperInvariant() is "FALSE" or "0"
            ? []
            : [(file.Table.Time(Start), file.Table.IndexOf(file.Wanted == PowerMarket.DayAhead ? DayAhead : RealTime))];
}

/// <summary>A day's report: its date stands above the header, and its 24 columns are in Eastern Standard Time all year.</summary>
internal sealed class MisoLayout() : GridLayout(GridOperator.Miso, [new("Node"), Component, .. Hours])
{
    private const int HoursBehindUtc = 5;
    private const long Hour = 3600 * Timestamp.NanosPerSecond;

    private static readonly string[] DatePatterns = ["M/d/yyyy", "yyyy-MM-dd"];
    private static readonly TableColumn Component = new("Value");
    private static readonly TableColumn[] Hours = [.. Enumerable.Range(1, 24).Select(hour => new TableColumn($"HE {hour}"))];

    public override IEnumerable<(Timestamp Start, int Column)> Intervals(GridFile file)
    {
        var midnight = Timestamp.StartOf(Day(file)).AddNanos(HoursBehindUtc * Hour);
        return file.Table.Text(Component) != "LMP"
            ? []
            : Hours.Select((column, hour) => (midnight.AddNanos(hour * Hour), file.Table.IndexOf(column)));
    }

    private static DateOnly Day(GridFile file) =>
        file.Table.Preamble is [_, var date, ..]
        && DateOnly.TryParseExact(date.Trim(' ', '"', ',', ';', '\t'), DatePatterns, CultureInfo.InvariantCulture, default, out var day)
        && day.Year is >= 1970 and < 2200
            ? day
            : throw new InputException(
                file.Name, "its second line holds no date", "Give the report as MISO publishes it, with its title lines.");
}

/// <summary>The zonal prices. The autumn's repeated hour is told by the order of the rows.</summary>
internal sealed class NyisoLayout() : GridLayout(GridOperator.Nyiso, [new("Name"), Start, Lbmp])
{
    private static readonly TableColumn Start = new("Time Stamp"), Lbmp = new("LBMP");

    // The real-time files have the same header. Their names tell, and so do their five-minute stamps.
    public override PowerMarket? Market(GridFile file) =>
        Path.GetFileName(file.Name) is var name && (name.Contains("rtlbmp") || name.Contains("realtime")) ? PowerMarket.RealTime : null;

    public override IEnumerable<(Timestamp Start, int Column)> Intervals(GridFile file) =>
        file.Table.Time(Start) is var start && start.UnixSeconds % 3600 == 0
            ? [(start, file.Table.IndexOf(Lbmp))]
            : throw file.Table.Error("a price within the hour is a real-time price", "Give the day-ahead files, damlbmp_zone.csv.");
}

/// <summary>The hourly report. The autumn's repeated hour is <c>02X</c>.</summary>
internal sealed class IsoNeLayout() : GridLayout(GridOperator.IsoNe, [new("Location Name"), Day, Ending, Lmp])
{
    private static readonly TableColumn Day = new("Date"), Ending = new("Hour Ending"), Lmp = new("Locational Marginal Price");

    public override IEnumerable<(Timestamp Start, int Column)> Intervals(GridFile file)
    {
        var (row, ending) = (file.Table, file.Table.Text(Ending));
        return [(StartOf(row, row.Date(Day), ending.TrimEnd('X'), repeated: ending.EndsWith('X')), row.IndexOf(Lmp))];
    }
}

/// <summary>The real-time settlement point prices, four to the hour, in the current reports and in the yearly archive.</summary>
internal sealed class ErcotLayout() : GridLayout(GridOperator.Ercot, [new("SettlementPointName"), Day, Ending, Quarter, Spp], Repeated)
{
    private static readonly TableColumn Day = new("DeliveryDate"), Ending = new("DeliveryHour"), Quarter = new("DeliveryInterval");
    private static readonly TableColumn Spp = new("SettlementPointPrice"), Repeated = new("DSTFlag", "Repeated Hour Flag");

    public override IEnumerable<(Timestamp Start, int Column)> Intervals(GridFile file)
    {
        var row = file.Table;
        var hour = StartOf(row, row.Date(Day), row.Text(Ending), repeated: row.Text(Repeated).ToUpperInvariant() is "Y" or "TRUE");
        return row.Integer(Quarter) is >= 1 and <= 4 and var quarter
            ? [(hour.AddNanos((quarter - 1) * 900 * Timestamp.NanosPerSecond), row.IndexOf(Spp))]
            : throw row.Error($"'{row.Text(Quarter)}' is no interval", "Write a number from 1 to 4.");
    }
}
