using System.Globalization;
using Touchline.Files.Sources;
using Touchline.Files.Streams;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>
/// QuantConnect Lean's tick files. They have no header, count milliseconds from midnight, and are named such as
/// <c>20140508_eurusd_tick_quote.csv</c> or, with a delivery month, <c>20131008_gc_tick_trade_201312.csv</c>.
/// </summary>
internal static class LeanLayout
{
    private static readonly string[] Trades = ["time", "price", "size", "", "", "suspicious"];
    private static readonly string[] SpotQuotes = ["time", "bid", "ask"];
    private static readonly string[] SizedQuotes = ["time", "bid", "bid-size", "ask", "ask-size", "", "", "suspicious"];

    public static (TableLayout, TickDialect)? Find(LineReader lines, InputFile file, ReadOptions options)
    {
        if (Path.GetFileName(file.FullPath).ToLowerInvariant().Split('.')[0].Split('_') is not [var day, var product, "tick", var kind, .. var rest]
            || kind is not ("trade" or "quote") || ParseDate(day, "yyyyMMdd") is not { } date)
        {
            return null;
        }

        using var sample = lines.Sample(1);
        var cells = new Cells(sample, (byte)',');
        if (!sample.Next() || !cells.TrySplit() || !EpochText.TryParse(cells[0], out var first) || first.Whole >= 100_000_000)
        {
            return null;
        }

        if (options.Text.TimeZone is null)
        {
            options.Notice($"{file.Name}: this is Lean's layout, and its times are read as UTC. Change that with --time-zone.");
        }

        var month = rest is [{ Length: >= 6 } expiry, ..] && ParseDate(expiry[..6], "yyyyMM") is { } delivery
            ? string.Create(CultureInfo.InvariantCulture, $"{InstrumentNames.MonthCodes[delivery.Month - 1]}{delivery.Year % 100:00}")
            : "";
        var headings = kind == "trade" ? Trades : cells.Count > SpotQuotes.Length ? SizedQuotes : SpotQuotes;
        return (
            new TableLayout((byte)',', Line: 1, headings, HasHeader: false),
            new TickDialect
            {
                CarriesSides = true,
                Midnight = Timestamp.StartOf(date),
                Instrument = InstrumentNames.AsPair(product) ?? product.ToUpperInvariant() + month,
            });
    }

    private static DateOnly? ParseDate(string text, string pattern) =>
        DateOnly.TryParseExact(text, pattern, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) && date.Year is >= 1970 and < 2200
            ? date
            : null;
}
