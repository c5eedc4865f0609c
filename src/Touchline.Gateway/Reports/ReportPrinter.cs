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
        using var printer = Open("time", "account", "kind", "contract", "trade", "quantity", "price", "position", "amount", "cash", "variation");
        statements.ToList().ForEach(statement => PrintStatement(printer, statement));
    }

    public void Print(IEnumerable<MakerTime> times)
    {
        using var printer = Open(["account", "class", "contract", "open", .. Standings.Select(ColumnOf), "met_percent"]);
        foreach (var time in times)
        {
            printer.Print("quoting", [
                new("account", time.Account), new("class", time.Class), new("contract", time.Contract), Number("open", time.OpenSeconds),
                .. Standings.Select(standing => Number(ColumnOf(standing), time[standing])), Number("met_percent", time.Met * 100)]);
        }

        static string ColumnOf(Standing standing) => Words<Standing>.Of(standing).Replace('-', '_');

        static RecordField Number(string name, decimal value) => RecordField.Decimal(name, value.ToString("0.###", CultureInfo.InvariantCulture));
    }

    public void Print(IEnumerable<ReportablePosition> positions)
    {
        using var printer = Open("holder", "contract", "position");
        foreach (var position in positions)
        {
            printer.Print("reportable", new("holder", position.Holder), new("contract", position.Contract), new("position", position.Net));
        }
    }

    private static void PrintStatement(RecordPrinter printer, Statement statement)
    {
        var account = new RecordField("account", statement.Account);
        PrintBalance("opening", statement.Opening);
        statement.Postings.ForEach(posting => printer.Print("posting", EntryPrinter.FieldsOf(posting)));
        foreach (var (contract, net) in statement.Positions)
        {
            printer.Print("position", account, new("contract", contract), new("position", net));
        }

        PrintBalance("closing", statement.Closing);

        void PrintBalance(string type, Balance balance) =>
            printer.Print(type, account, EntryPrinter.Dollars("cash", balance.Cash), EntryPrinter.Dollars("variation", balance.Variation));
    }

    private RecordPrinter Open(params string[] columns) => new(format, emit, columns);
}
