using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Finds out whether a table writes the day or the month first.</summary>
internal static class DateOrders
{
    public static string Describe(TimeFormat order) => order switch
    {
        TimeFormat.Dmy => "day, month, year",
        TimeFormat.Mdy => "month, day, year",
        _ => "year, month, day",
    };

    /// <summary>The one order that fits the dates of a column, from the current row on.</summary>
    public static TimeFormat Infer(DateText date, int column, LineReader lines, Cells cells, Action<string> notice)
    {
        // 14-05-04 may start with its year. Those who write slashes or dots do not put a short year first.
        var yearMayLead = date is { HasShortYear: true, Separator: (byte)'-' };

        // Nor does any country write dots with the month first.
        var order = yearMayLead
            ? null
            : Evident(date) ?? FindInSample(column, lines, cells.Delimiter) ?? (date.Separator == '.' ? TimeFormat.Dmy : null);
        if (order is null)
        {
            throw new InputException(
                lines.Place,
                $"it is unclear which part of {Cells.Show(cells[column])} is the day and which the month",
                $"Give --time-format {(yearMayLead ? "ymd, " : "")}dmy or mdy.");
        }

        notice($"{lines.Name}: dates are read as {Describe(order.Value)}. Change that with --time-format.");
        return order.Value;
    }

    private static TimeFormat? Evident(DateText date) => date switch
    {
        { EvidentOrder: TimeFormat.Auto, First: > 12 } => TimeFormat.Dmy,
        { EvidentOrder: TimeFormat.Auto, Second: > 12 } => TimeFormat.Mdy,
        _ => null,
    };

    private static TimeFormat? FindInSample(int column, LineReader lines, byte delimiter)
    {
        using var sample = lines.Sample();
        var cells = new Cells(sample, delimiter);
        while (sample.Next())
        {
            var text = cells.TrySplit() ? cells[column] : [];
            if (DateText.TryTake(ref text, TimeFormat.Auto, out var date) && Evident(date) is { } order)
            {
                return order;
            }
        }

        return null;
    }
}
