using Touchline.Feeds.Mdp;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Pipeline.Telemetry;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Live;

/// <summary>Measures what the monitor's health check needs and no event shows, and says when every line has died. It does not allocate.</summary>
internal sealed class HealthWatch(StageChain stages, Action<string> notify)
{
    private const string Revived = "packets are arriving again.";

    private readonly string _died = $"warning: every line is dead: no packet has come for {stages.Parts.Feed.SilenceTimeoutNanos / 1e9:0.###} s.";
    private (long Packets, long SinceNanos) _heard;
    private (LogPosition Position, long SinceNanos) _written;
    private long _silenceNanos, _journalLagNanos;
    private bool _isDead;

    private long ClockSeconds => (stages.Parts.Feed.Clock == FeedClock.System ? WallClock.Now : stages.Engine.Engine.Latest ?? default).UnixSeconds;

    public void AddTo(Meters meters)
    {
        var clock = stages.Parts.Feed.Clock == FeedClock.System ? "clock=system" : "clock=feed";
        meters.Gauge("clock_timestamp_seconds", clock, "The processor's time: the host's, or the feed's under --clock feed", () => ClockSeconds);
        meters.Gauge("feed_silence_milliseconds", "", "How long ago a packet came on any line", () => _silenceNanos / Timestamp.NanosPerMillisecond);
        meters.Gauge("feed_dead", "", "Whether every line has been silent for the silence timeout", () => _isDead ? 1 : 0);
        meters.Gauge("journal_lag_milliseconds", "", "How long records have waited for the disk", () => _journalLagNanos / Timestamp.NanosPerMillisecond);
    }

    public void Turn()
    {
        var (now, counters) = (Uptime.Nanos, stages.FeedHandler.Counters);
        var packets = counters[FeedCounter.LineAPackets] + counters[FeedCounter.LineBPackets];

        // The silence is timed from the start of listening, which for a standby is when it takes over.
        var listens = stages.Parts.Sockets.Length > 0 && !stages.Feed.StandsBy && !stages.Runner.IsStopping;
        _heard = packets != _heard.Packets || _heard.SinceNanos == 0 || !listens ? (packets, now) : _heard;
        _silenceNanos = now - _heard.SinceNanos;
        if (listens && _isDead != _silenceNanos >= stages.Parts.Feed.SilenceTimeoutNanos)
        {
            _isDead = !_isDead;
            notify(_isDead ? _died : Revived);
        }

        var end = stages.Parts.Journal?.End ?? default;
        _written = end.Ahead == 0 || _written.Position.IsBefore(end) ? (end, now) : _written;
        _journalLagNanos = now - _written.SinceNanos;
    }
}
