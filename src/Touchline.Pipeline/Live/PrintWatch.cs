using Touchline.Market;
using Touchline.Pipeline.Stages;
using Touchline.Pipeline.Telemetry;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Live;

/// <summary>Measures how far printing lags behind the events, and warns of it. It allocates only for a warning.</summary>
/// <param name="print">The stage; null where nothing is printed.</param>
/// <param name="journalFolder">Where the events can be found all the same.</param>
/// <param name="reportedLag">The least lag that is warned of.</param>
/// <param name="warn">Takes the warnings.</param>
internal sealed class PrintWatch(PrintStage? print, string? journalFolder, TimeSpan reportedLag, Action<string> warn)
{
    /// <summary>An event that is still to be printed, and when it was first seen waiting.</summary>
    private (long Seq, long SinceNanos) _marked;
    private long _lagMilliseconds;
    private bool _hasReportedLag, _hasReportedSkip;

    private long LagEvents => print is null ? 0 : Math.Max(0, print.OfferedSeq - print.PrintedSeq);

    public void AddTo(Meters meters)
    {
        meters.Gauge("output_lag_events", "", "Events that are waiting to be printed", () => LagEvents);
        meters.Gauge("output_lag_milliseconds", "", "How long the oldest of them has waited, at least", () => _lagMilliseconds);
        meters.Count("output_skipped_events", "Events that were never printed because their reader was too far behind", () => print?.Skipped ?? 0);
    }

    public void Turn()
    {
        if (print is null)
        {
            return;
        }

        var now = Uptime.Nanos;
        _marked = print.PrintedSeq >= _marked.Seq ? (print.OfferedSeq, now) : _marked;
        _lagMilliseconds = (now - _marked.SinceNanos) / Timestamp.NanosPerMillisecond;
        _hasReportedLag &= LagEvents > 0;
        if (!_hasReportedLag && _lagMilliseconds > reportedLag.TotalMilliseconds)
        {
            _hasReportedLag = true;
            warn($"the reader of standard output is {LagEvents:N0} events behind. They wait for it, and nothing else does.");
        }

        if (!_hasReportedSkip && print.Skipped > 0)
        {
            _hasReportedSkip = true;
            warn("the reader of standard output fell so far behind that events were skipped. output_skipped_events counts them.");
        }
    }

    public void ReportUnprinted() => warn(
        $"standard output is not being read, so events {print!.PrintedSeq + 1} to {print.OfferedSeq} were not printed."
        + (journalFolder is null ? "" : $" They are in the journal: touchline events {journalFolder} --from {print.PrintedSeq + 1}"));
}
