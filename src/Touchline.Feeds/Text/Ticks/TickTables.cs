using NodaTime;
using Touchline.Feeds.Files;
using Touchline.Market;

namespace Touchline.Feeds.Text.Ticks;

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
            lines.ThrowIfDamaged();
            return null;
        }

        if (!layout.HasHeader && options.Text.Columns is null)
        {
            (layout, options) = Infer(lines, layout, options);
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

    private static (TableLayout, ReadOptions) Infer(LineReader lines, TableLayout layout, ReadOptions options)
    {
        var inference = new ColumnInference(lines, layout, options.Text);
        var names = inference.Names();
        var spelled = string.Join(',', names.Select(name => name is "" ? "-" : name));
        options.Notice($"{lines.Name}: there is no header, and the columns are read as {spelled}. Change that with --columns.");
        if (inference.IsHistData && options.Text.TimeZone is null)
        {
            options.Notice($"{lines.Name}: this is HistData's layout, so the times are read as UTC-5 all year. Change that with --time-zone.");
            options = options with { Text = options.Text with { TimeZone = DateTimeZone.ForOffset(Offset.FromHours(-5)) } };
        }

        return (layout with { Headings = names }, options);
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
