using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Operations.Monitoring;

/// <summary>Finds what is wrong with a processor that is running.</summary>
internal static class HealthChecks
{
    private const int OverdueSeconds = 10, MostNamed = 10;
    private const long LagMilliseconds = 2000, EnoughFreeBytes = 10L << 30;

    private static readonly TimeSpan NoIndexAfter = TimeSpan.FromSeconds(5);

    /// <summary>How long an underlying may take to gather the samples for its first value.</summary>
    private static readonly TimeSpan FirstValueWithin = TimeSpan.FromMinutes(1);

    public static IEnumerable<Problem> Of(Status status) => Feed(status).Concat(Indexes(status)).Concat(Outputs(status)).Concat(status.Node?.Problems() ?? []);

    private static IEnumerable<Problem> Feed(Status status)
    {
        if (status["feed_dead"] != 0)
        {
            yield return new(ProblemKind.FeedDead, $"Every line is dead: no packet has come for {status["feed_silence_milliseconds"] / 1000} s.");
        }

        foreach (var (number, channel) in status.Market.Channels.Where(each => each.Value.LineAIsDown || each.Value.LineBIsDown))
        {
            var lines = !channel.LineBIsDown ? "line A is" : !channel.LineAIsDown ? "line B is" : "both lines are";
            yield return new(ProblemKind.LineDown, $"Channel {number}: {lines} down.");
        }
    }

    private static IEnumerable<Problem> Indexes(Status status)
    {
        var market = status.Market;
        if (status.IsBehind)
        {
            yield return new(ProblemKind.MonitorBehind, "The monitor is still reading the journal.");
            yield break;
        }

        // Heartbeats flow at weekends too, when no value is due.
        var unknown = status["engine_unknown_symbol"];
        if ((market.LastIndexSeq == 0 ? CounterHistory.Packets(status.Metrics) > 0 : status.PacketsWithoutIndex >= NoIndexAfter)
            && (status.Clock is null || status.IsInTradingHours || (market.LastIndexSeq == 0 && unknown > 0)))
        {
            var hint = unknown > 0 ? $" {unknown:N0} ticks had a symbol that is no underlying's." : "";
            yield return new(ProblemKind.NoIndex, $"Packets arrive, and no index value comes of them.{hint}");
        }

        if (Overdue(status).ToList() is [_, ..] overdue)
        {
            yield return new(ProblemKind.IndexOverdue, $"Overdue index: {Some(overdue)}.");
        }

        if (market.Published.Where(each => (each.Index.Flags & ~IndexWarnings.Stale) != 0).Select(each => $"{each.Name}").ToList() is [_, ..] flagged)
        {
            yield return new(ProblemKind.IndexFlagged, $"Flagged index: {Some(flagged)}.");
        }

        if (market.Held.Count > 0)
        {
            yield return new(ProblemKind.ContractsHeld, $"Contracts held until an operator decides: {market.Held.Count:N0}.");
        }
    }

    private static IEnumerable<string> Overdue(Status status)
    {
        if (status is not { Clock: { } now, Timetable: { } timetable })
        {
            return [];
        }

        // A value stamped in the future freezes an index until then, so it counts as well.
        var late = status.Market.Published.Where(each => Math.Abs(status.AgeSeconds(each)) > OverdueSeconds && IsDue(each.Name))
            .Select(each => $"{each.Name} ({Ages.Of(status.AgeSeconds(each))})");
        var absent = timetable.Required.Except(status.Market.Published.Select(each => each.Name))
            .Where(name => status.Uptime > FirstValueWithin && IsDue(name)).Select(name => $"{name} (no value yet)");
        return late.Concat(absent);

        bool IsDue(Symbol name) => timetable.IsDue(name, now) && timetable.IsDue(name, now.AddNanos(-OverdueSeconds * Timestamp.NanosPerSecond));
    }

    private static IEnumerable<Problem> Outputs(Status status)
    {
        if (status["output_lag_milliseconds"] >= LagMilliseconds)
        {
            yield return new(ProblemKind.OutputLagging, $"Standard output lags by {status["output_lag_events"]:N0} events.");
        }

        if (status["journal_lag_milliseconds"] >= LagMilliseconds || status["journal_unwritten_bytes"] > status["journal_buffer_bytes"] / 2)
        {
            yield return new(ProblemKind.DiskSlow, $"The disk lags: {status["journal_unwritten_bytes"]:N0} bytes of the journal wait in memory.");
        }

        if (status.Disk is { } disk && disk.FreeBytes < Math.Max(2 * disk.SegmentBytes, Math.Min(disk.TotalBytes / 10, EnoughFreeBytes)))
        {
            yield return new(ProblemKind.DiskNearlyFull, $"The journal's disk is nearly full: {disk}.");
        }
    }

    private static string Some(List<string> names) => string.Join(", ", names.Take(MostNamed)) + (names.Count > MostNamed ? " and more" : "");
}

/// <summary>Spans of whole seconds as people read them.</summary>
internal static class Ages
{
    public static string Of(long seconds) => seconds < 0 ? $"{Span(-seconds)} ahead" : $"{Span(seconds)} old";

    public static string Span(long seconds) =>
        seconds < 120 ? $"{seconds} s" : seconds < 7200 ? $"{seconds / 60} min" : seconds < 172_800 ? $"{seconds / 3600} h" : $"{seconds / 86_400} d";
}
