using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Settlement.Options;

namespace Touchline.Offline.Settling;

/// <summary>Reads the open positions in one month of an option.</summary>
internal static class PositionFile
{
    private const int MostPositions = 1_000_000;

    private static readonly TableColumn Account = new("account", "member") { Required = true };
    private static readonly TableColumn Right = new("right", "put/call", "call/put", "type") { Required = true };
    private static readonly TableColumn Strike = new("strike", "strike price") { Required = true };
    private static readonly TableColumn Quantity = new("quantity", "qty", "position", "lots") { Required = true };
    private static readonly TableColumn Told = new("instruction", "instructions", "contrary instruction");

    public static List<OptionPosition> Read(string path, TableOptions options)
    {
        using var table = TableReader.Open(path, options with { Columns = null }, Account, Right, Strike, Quantity, Told);
        if (!table.Has(Told) && Suggestions.Nearest(Told.Name, table.Header) is [var misspelt, ..])
        {
            // Passed over, the column would let an abandoned option be exercised.
            throw table.Error($"the column '{misspelt}' is not understood", $"Head it {Told.Name}, or remove it.");
        }

        var positions = new List<OptionPosition>();
        for (long lots = 0; table.Next();)
        {
            positions.Add(Position(table));
            lots += Math.Min(Math.Abs(positions[^1].Quantity), Exercise.MostLots + 1);
            if (lots > Exercise.MostLots || positions.Count > MostPositions)
            {
                throw table.Error(
                    $"there are over {Exercise.MostLots:N0} lots or {MostPositions:N0} positions", "Split the file by strike.");
            }
        }

        return positions;
    }

    private static OptionPosition Position(TableReader row) => new(
        row.IsEmpty(Account) ? throw row.Error("the account is missing", "Fill it in.") : row.Text(Account),
        row.Text(Right) switch
        {
            "C" or "c" => OptionRight.Call,
            "P" or "p" => OptionRight.Put,
            _ => Choice<OptionRight>(row, Right),
        },
        row.Price(Strike),
        row.Integer(Quantity),
        row.IsEmpty(Told) ? null : Choice<Instruction>(row, Told),
        row.Place);

    private static TEnum Choice<TEnum>(TableReader row, TableColumn column)
        where TEnum : struct, Enum =>
        Words<TEnum>.Find(row.Text(column))
            ?? throw row.Error($"'{row.Text(column)}' is no {column.Name}", Words<TEnum>.Remedy(row.Text(column)));
}
