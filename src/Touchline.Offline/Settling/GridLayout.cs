using NodaTime;
using NodaTime.Extensions;
using Touchline.Files.Text;
using Touchline.Market;
using Touchline.Settlement.Catalog;
using Touchline.Settlement.Dates;

namespace Touchline.Offline.Settling;

/// <summary>The layout of a grid operator's own price download.</summary>
/// <param name="grid">Whose it is.</param>
/// <param name="marks">The columns that tell it from any other table. The first names the location.</param>
/// <param name="others">Further columns that it may have.</param>
internal abstract class GridLayout(GridOperator grid, TableColumn[] marks, params TableColumn[] others)
{
    private static readonly GridLayout[] All = [new PjmLayout(), new MisoLayout(), new NyisoLayout(), new IsoNeLayout(), new ErcotLayout()];

    public GridOperator Operator => grid;

    public TableColumn Location => marks[0];

    public TableColumn[] Columns => [.. marks, .. others];

    /// <summary>The layout that has this header, if any has.</summary>
    public static GridLayout? Of(string[] keys) => Array.Find(All, layout => layout.Fits(keys));

    /// <summary>The market whose prices the file holds, where it shows that.</summary>
    public virtual PowerMarket? Market(GridFile file) =>
        file.Title.Contains("ahead", StringComparison.OrdinalIgnoreCase) ? PowerMarket.DayAhead
        : file.Title.Contains("real", StringComparison.OrdinalIgnoreCase) ? PowerMarket.RealTime
        : null;

    /// <summary>The start and the price's column of each interval in the current row.</summary>
    public abstract IEnumerable<(Timestamp Start, int Column)> Intervals(GridFile file);

    /// <summary>The start of an hour in the operator's clock. In spring, the hour from 1:00 to 3:00 may be called either 2 or 3.</summary>
    protected Timestamp StartOf(TableReader row, DateOnly day, string ending, bool repeated)
    {
        if (!int.TryParse(ending, out var hour) || hour is < 1 or > 24)
        {
            throw row.Error($"'{ending}' is no hour ending", "Write a number from 1 to 24.");
        }

        var passes = PowerHours.Clock(grid).MapLocal(day.ToLocalDate() + new LocalTime(hour - 1, 0));
        var start = (passes.Count, repeated) switch
        {
            (2, true) => passes.Last().ToInstant(),
            (_, true) => throw row.Error($"{day:O} does not repeat its hour ending {hour}", "Correct the row."),
            (0, _) => passes.LateInterval.Start - Duration.FromHours(1),
            _ => passes.First().ToInstant(),
        };
        return Timestamp.From(start.ToDateTimeOffset());
    }

    private bool Fits(string[] keys) => marks.All(column => column.FindIn(keys) >= 0);
}

/// <summary>An open download, and the market that is wanted from it.</summary>
internal sealed record GridFile(TableReader Table, PowerMarket Wanted)
{
    public string Name => Table.Lines.Name;

    public string Title => Table.Preamble is [var first, ..] ? first : "";
}
