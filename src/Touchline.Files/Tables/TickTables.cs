using NodaTime;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Works out how a text lays out its ticks: by the user's word, its header, its vendor's habits, or its values.</summary>
internal static class TickTables
{
    /// <summary>Null where the text holds no table with times at all.</summary>
    public static TickTableSource? Open(PeekStream content, InputFile file, ReadOptions options)
    {
        var lines = new LineReader(content, file.Name);
        if (options.Text.Columns is null && LeanLayout.Find(lines, file, options) is var (leanLayout, leanDialect))
        {
            return new TickTableSource(lines, leanLayout, leanDialect, file, options);
        }

        var layout = TableLayout.Find(lines, keys => new TickColumns(keys).IsComplete, TickColumns.All, options.Text.Columns)
            ?? TableLayout.Find(lines, keys => TickColumns.TimeColumn.FindIn(keys) >= 0);
        if (layout is null)
        {
            lines.ThrowIfFaulty(LayoutSearch.LongestPreamble);
            return null;
        }

        if (!layout.HasHeader && options.Text.Columns is null)
        {
            layout = Infer(lines, layout, options.Text);
        }

        if (!layout.HasHeader && options.Text.TimeZone is null && IsHistData(lines, layout))
        {
            options.Notice($"{file.Name}: this is HistData's layout, so the times are read as UTC-5 all year. Change that with --time-zone.");
            options = options with { Text = options.Text with { TimeZone = DateTimeZone.ForOffset(Offset.FromHours(-5)) } };
        }

        var columns = new TickColumns(layout.Keys);
        return !columns.IsComplete
            ? throw Incomplete(lines.PlaceOf(layout.Line), layout, columns)
            : new TickTableSource(lines, layout, DialectOf(layout, columns), file, options);
    }

    private static TickDialect DialectOf(TableLayout layout, TickColumns columns) => new()
    {
        CarriesSides = layout.Headings[columns.Time] is ['<', .., '>'],
        HasBillionths = layout.Keys.Contains("tsevent") && layout.Keys.Contains("rtype"),
    };

    private static TableLayout Infer(LineReader lines, TableLayout layout, TableOptions options)
    {
        var names = new ColumnInference(lines, layout, options).Names();
        var spelled = string.Join(',', names.Select(name => name is "" ? "-" : name));
        options.Notice($"{lines.Name}: there is no header, and the columns are read as {spelled}. Change that with --columns.");
        return layout with { Headings = names };
    }

    /// <summary>Whether the first row is such as <c>20200101 170000065,1.1212,1.12172,0</c>.</summary>
    private static bool IsHistData(LineReader lines, TableLayout layout)
    {
        using var sample = lines.Sample(2 * (int)layout.Line);
        var cells = new Cells(sample, layout.Delimiter);
        while (sample.Number < layout.Line && sample.Next())
        {
        }

        return cells.TrySplit() && cells.Filled == 4 && cells[0] is { Length: 18 } time && time[8] == ' '
            && Digits.TryRead(time[..8], out _) && Digits.TryRead(time[9..], out _);
    }

    private static InputException Incomplete(string place, TableLayout layout, TickColumns columns)
    {
        const string Remedy = "Ticks need time,bid,ask or time,price. Name the columns with --columns, such as time,-,price.";
        if (layout.Keys.Contains("open") && layout.Keys.Contains("close"))
        {
            return new(place, "these are bars, not ticks", "To take each close as a trade, give --columns price=close.");
        }

        var missing = columns switch
        {
            { Time: < 0 } => "time",
            { Bid: >= 0 } => "ask",
            { Ask: >= 0 } => "bid",
            _ => "price",
        };
        var near = Suggestions.Nearest(missing, layout.Headings) is [var heading, ..] ? $"Is it '{heading}'? " : "";
        return new(place, $"the table has no column '{missing}'", near + Remedy);
    }
}
