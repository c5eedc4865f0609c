using System.Text;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Tells bars, which sum up many trades each, from ticks that carry an open, a high and a low.</summary>
internal static class Bars
{
    private const int SampleRows = 1000;

    private static readonly TableColumn Open = new("open", "open price", "px_open"), High = new("high", "high price", "px_high");
    private static readonly TableColumn Low = new("low", "low price", "px_low"), Trades = new("NumberOfTrades", "# of Trades", "No. Trades", "num_trades");

    public static bool HasHeadings(TableLayout table) => Open.FindIn(table.Keys) >= 0;

    public static InputException Refusal(string place, string close) =>
        new(place, "these are bars, not ticks", $"Export ticks. To take each bar's last price as one trade, give --columns price={close}.");

    /// <summary>
    /// Refuses bars whose close would pass for a trade, unless the user chose that column. A session's open, as on a ticker, stays the same
    /// from row to row, and Sierra Chart's ticks count one trade each.
    /// </summary>
    public static void Refuse(LineReader lines, TickLayout layout, TickColumns columns)
    {
        var (table, keys) = (layout.Table, layout.Table.Keys);
        var (open, high, low, trades) = (Open.FindIn(keys), High.FindIn(keys), Low.FindIn(keys), Trades.FindIn(keys));
        if (columns.Price < 0 || table.Settled.Contains(columns.Price) || open < 0 || high < 0 || low < 0)
        {
            return;
        }

        var rows = table.SampleRows(lines, SampleRows);
        var wide = rows.FindAll(row => row[high] != row[low] && Number(row[open]) != 0);
        var changes = rows.GroupBy(row => columns.Symbol < 0 ? "" : row[columns.Symbol])
            .Sum(same => same.Zip(same.Skip(1)).Count(pair => pair.First[open] != pair.Second[open]));
        if (trades >= 0 ? wide.Exists(row => Number(row[trades]) > 1) : wide.Count > 0 && 10 * changes > rows.Count)
        {
            throw Refusal(lines.PlaceOf(table.Line), table.Written[columns.Price]);
        }
    }

    private static decimal Number(string cell) => NumberText.Read(Encoding.UTF8.GetBytes(cell.Replace(',', '.')), DecimalMark.Point) ?? 0;
}
