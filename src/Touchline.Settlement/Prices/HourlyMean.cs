using Touchline.Market;
using Touchline.Settlement.Dates;

namespace Touchline.Settlement.Prices;

/// <summary>The mean of a power contract's hours, each of which is the mean of its intervals.</summary>
internal static class HourlyMean
{
    private const long Minute = 60 * Timestamp.NanosPerSecond;
    private const long Hour = 60 * Minute;
    private const string ZoneRemedy = " If the times are local, give --time-zone.";

    private static readonly int[] IntervalMinutes = [60, 30, 15, 5];

    public static (Fraction Mean, int Hours) Of(SettlementRequest request, PriceSeries series, Worksheet sheet)
    {
        var terms = request.Contract.Power!;
        var month = PowerHours.Of(terms.Operator, request.Month.Month).ToDictionary(hour => hour.Start);
        var byHour = series.Prices.ToLookup(price => price.Time.AddNanos(-(price.Time.UnixNanos % Hour)));
        var hours = month.Values.Where(hour => hour.IsIn(terms.Hours)).ToList();
        var inMonth = byHour.Where(hour => month.ContainsKey(hour.Key)).SelectMany(hour => hour).ToList();
        var minutes = Interval(inMonth);

        var end = inMonth.Count == 0 ? default : inMonth.Max(price => price.Time).AddNanos(minutes * Minute);
        var unfinished = request.Partial && hours.RemoveAll(hour => end - hour.Start < Hour) > 0;
        if (!hours.Exists(hour => byHour.Contains(hour.Start)))
        {
            throw new InputException(series.Name, $"there is no price for any whole hour of {request.Month}", "Check --month.");
        }

        CheckComplete(series.Name, hours, byHour, minutes, end);
        WarnOfShift(series, month.Keys.Min(), minutes, sheet);
        sheet.PartialThrough = unfinished ? hours[^1].Day : null;
        var used = hours.ToHashSet();
        foreach (var prices in byHour)
        {
            if (!month.TryGetValue(prices.Key, out var hour))
            {
                sheet.LeaveOut(prices, "outside the month");
                continue;
            }

            // A doubled hour of the other block is refused too: it is the mark of local times that were read as UTC.
            var reason = $"{hour}, {(hour.IsIn(terms.Hours) && !used.Contains(hour) ? "unfinished" : hour.Kind)}";
            sheet.Lines.AddRange(prices
                .GroupBy(price => price.Time, (start, interval) => Worksheet.Only(interval, $"{hour} ({start})", ZoneRemedy))
                .Select(price => new WorksheetLine(price, used.Contains(hour), reason)));
        }

        var means = hours.Select(hour => Fraction.Mean(byHour[hour.Start].Select(price => Fraction.Of(price.Price))));
        return (Fraction.Mean(means), hours.Count);
    }

    // The peak hours lie well inside the month, so nothing would be missing from a file that is some hours off.
    private static void WarnOfShift(PriceSeries series, Timestamp monthStart, int minutes, Worksheet sheet)
    {
        var first = series.Prices.Min(price => price.Time);
        if (first - monthStart == minutes * Minute)
        {
            sheet.Warnings.Add($"{series.Name} starts one interval into the month. Its times are taken as the starts of intervals; "
                + "if they are the ends, say so with --interval-ending.");
        }
        else if (first == Timestamp.StartOf(monthStart.UtcDate))
        {
            sheet.Warnings.Add(
                $"{series.Name} starts at midnight UTC, hours before the month does. If its times are local, give --time-zone.");
        }
    }

    /// <summary>The longest interval on whose starts all the prices fall.</summary>
    public static int Interval(List<Observation> prices) => prices.Find(price => price.Time.UnixNanos % (5 * Minute) != 0) is { } stray
        ? throw new InputException(
            stray.Place, $"{stray.Time} starts no interval of 5, 15, 30 or 60 minutes", "Stamp each price with the start of its interval.")
        : IntervalMinutes.First(minutes => prices.TrueForAll(price => price.Time.UnixNanos % (minutes * Minute) == 0));

    private static void CheckComplete(
        string name, List<PowerHour> hours, ILookup<Timestamp, Observation> byHour, int minutes, Timestamp end)
    {
        var missing = (
            from hour in hours
            let absent = Enumerable.Range(0, 60 / minutes)
                .Select(interval => hour.Start.AddNanos(interval * minutes * Minute))
                .Except(byHour[hour.Start].Select(price => price.Time))
                .ToList()
            where absent.Count > 0
            select (Hour: hour, From: absent[0])).ToList();
        if (missing is [var first, ..])
        {
            throw new InputException(
                name,
                $"there is no {(minutes == 60 ? "" : $"{minutes}-minute ")}price for "
                    + Worksheet.Some(missing.ConvertAll(each => $"{each.Hour} (from {each.From})")),
                first.From >= end
                    ? "Add what is missing, or use --partial for the month to date."
                    : "Add what is missing. Each time is the start of its interval, in UTC without an offset or --time-zone.");
        }
    }
}
