using System.Globalization;
using Touchline.Market;
using Touchline.Output.Records;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Reports;

/// <summary>Prints the reports that are summed from a venue's journal.</summary>
internal sealed class ReportPrinter(OutputFormat format, IReadOnlySet<string>? emit)
{
    private static readonly Standing[] Standings = [Standing.Quoted, Standing.FastMarket, Standing.DeepBinary, Standing.OutsideRange, Standing.Missed];

    public void Print(IEnumerable<Statement> statements)
    {
        string[] columns = ["time", "account", "kind", "contract", "trade", "quantity", "price", "position", "amount", "cash", "variation"];
        Print(columns, figures: 7, statements.SelectMany(RowsOf));
    }

    public void Print(IEnumerable<MakerTime> times)
    {
        Print(["account", "class", "contract", "open", .. Standings.Select(ColumnOf), "met_percent"], figures: 7, times.Select(time => new Row("quoting", [
            new("account", time.Account), new("class", time.Class), new("contract", time.Contract), Number("open", time.OpenSeconds),
            .. Standings.Select(standing => Number(ColumnOf(standing), time[standing])), Number("met_percent", time.Met * 100)])));

        static string ColumnOf(Standing standing) => Words<Standing>.Of(standing).Replace('-', '_');

        static RecordField Number(string name, decimal value) => RecordField.Decimal(name, value.ToString("0.###", CultureInfo.InvariantCulture));
    }

    public void Print(IEnumerable<ReportablePosition> positions) => Print(["holder", "contract", "position"], figures: 1, positions.Select(position =>
        new Row("reportable", [new("holder", position.Holder), new("contract", position.Contract), new("position", position.Net)])));

    private static IEnumerable<Row> RowsOf(Statement statement)
    {
        var account = new RecordField("account", statement.Account);
        return
        [
            RowOf("opening", statement.Opening),
            .. statement.Postings.Select(posting => new Row("posting", EntryPrinter.FieldsOf(posting))),
            .. statement.Positions.Select(held => new Row("position", [account, new("contract", held.Key), new("position", held.Value)])),
            RowOf("closing", statement.Closing),
        ];

        Row RowOf(string type, Balance balance) =>
            new(type, [account, EntryPrinter.Dollars("cash", balance.Cash), EntryPrinter.Dollars("variation", balance.Variation)]);
    }

    /// <summary>In a table, the last columns hold figures and are aligned on the right.</summary>
    private void Print(string[] columns, int figures, IEnumerable<Row> rows)
    {
        if (format == OutputFormat.Table)
        {
            var cells = rows.Where(row => emit?.Contains(row.Type) != false)
                .Select(row => (string[])[row.Type, .. columns.Select(column => Array.Find(row.Fields, field => field.Name == column).Value ?? "")]);
            TextTable.Lines(cells.Prepend(["type", .. columns]), [.. Enumerable.Range(columns.Length + 1 - figures, figures)]).ForEach(Console.WriteLine);
            return;
        }

        using var printer = new RecordPrinter(format, emit, columns);
        foreach (var row in rows)
        {
            printer.Print(row.Type, row.Fields);
        }
    }

    private sealed record Row(string Type, RecordField[] Fields);
}
