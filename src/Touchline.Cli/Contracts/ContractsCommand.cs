using System.CommandLine;
using Touchline.Cli.Shell;
using Touchline.Market;
using Touchline.Offline.Settling;
using Touchline.Output.Records;
using Touchline.Platform.Linux;
using Touchline.Settlement.Catalog;

namespace Touchline.Cli.Contracts;

internal static class ContractsCommand
{
    private const string Description = """
        Search the 472 NFX contracts, and show their terms and dates.

        Examples:
          touchline contracts ercot north peak
          touchline contracts CLQ --month 2020-05
        """;

    private static readonly string[] Listed = ["contract", "chapter", "size", "unit", "tick", "last_trading_day", "name"];

    public static Command Create()
    {
        var words = new Argument<string[]>("WORD") { Description = "A symbol, a chapter, or words of a name or family. None lists all." };
        var command = new Command("contracts", Description) { words };
        var months = new MonthOptions(command, "Add this contract month's dates and, for power, its hours.", required: false);
        var output = new OutputOptions(command, "contract");
        command.SetAction(call =>
        {
            var found = Find(string.Join(' ', call.GetValue(words) ?? []));
            Print(found.ConvertAll(contract => TermSheet.Of(contract, months.Of(call, contract))), output.Format(call), output.Emit(call));
        });
        return command;
    }

    private static List<NfxContract> Find(string words)
    {
        if (words.Split(' ').FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is { } flag)
        {
            throw new UsageException($"'{flag}' is not understood here.");
        }

        return NfxCatalog.Find(words) is { } named ? [named]
            : NfxCatalog.Search(words).ToList() is [_, ..] found ? found
            : throw new InputException($"'{words}'", "no contract matches", NfxCatalog.NearestWords(words) ?? "Try fewer words.");
    }

    private static void Print(List<RecordField[]> contracts, OutputFormat format, IReadOnlySet<string>? emit)
    {
        if (format != OutputFormat.Table)
        {
            using var printer = new RecordPrinter(format, emit, contracts[0].Select(term => term.Name));
            contracts.ForEach(terms => printer.Print("contract", terms));
        }
        else if (contracts is [var only])
        {
            PrintAligned([.. only.Where(term => term.Value is not null).Select(term => new[] { term.Name, term.Value! })]);
        }
        else
        {
            var columns = Array.FindAll(Listed, name => contracts.Exists(terms => Value(terms, name) != ""));
            PrintAligned([columns, .. contracts.Select(terms => Array.ConvertAll(columns, name => Value(terms, name)))]);
        }
    }

    private static string Value(RecordField[] terms, string name) => terms.First(term => term.Name == name).Value ?? "";

    private static void PrintAligned(List<string[]> rows)
    {
        using var writer = new StreamWriter(StandardStream.Output, leaveOpen: true);
        TextTable.Lines(rows).ForEach(writer.WriteLine);
    }
}
