using Touchline.Engine;
using Touchline.Journal;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Gateway.Tests.Support;

/// <summary>Writes a tick processor's journal by hand, and keeps publishing index values as a live one does.</summary>
internal sealed class StandInProcessor : IDisposable
{
    private readonly RecordLog _log;
    private readonly JournalWriter _writer;
    private readonly Timer _beat;
    private readonly Dictionary<string, EngineEvent> _indices = [];
    private Timestamp _time = Listed.Monday;
    private long _seq;
    private bool _hasStopped;

    public StandInProcessor(string folder, params Listed[] contracts)
        : this(folder, ["EUR/USD", "CL"], contracts)
    {
    }

    public StandInProcessor(string folder, string[] underlyings, params Listed[] contracts)
    {
        _seq = Directory.Exists(folder) ? EventFollower.FindLastSeq(folder) : 0;
        _log = RecordLog.Open(
            new JournalSettings(folder) { SegmentBytes = JournalSettings.MinSegmentBytes }, EngineRecords.Content, _ => { });
        _writer = new JournalWriter(_log);
        Array.ForEach(underlyings, underlying => SetIndex(underlying, underlying == "EUR/USD" ? "1.1080" : "60"));
        Publish([.. contracts.Select(contract => contract.Event(EventType.Listed))]);
        _beat = new Timer(_ => Beat(), null, 20, 20);
    }

    public long LastSeq => Volatile.Read(ref _seq);

    public void Publish(params EngineEvent[] events)
    {
        lock (_writer)
        {
            foreach (var each in _hasStopped ? [] : events)
            {
                _writer.Record(each with { Seq = ++_seq, Time = _time });
                _writer.Commit();
            }
        }
    }

    /// <summary>Publishes a value now and from now on; null stops that underlying's values.</summary>
    public void SetIndex(string underlying, string? value, IndexWarnings flags = IndexWarnings.None)
    {
        lock (_writer)
        {
            _indices.Remove(underlying);
            if (value is not null)
            {
                Publish(_indices[underlying] = new()
                {
                    Type = EventType.Index,
                    Underlying = new(underlying),
                    Value = Price.Parse(value),
                    Flags = flags
                });
            }
        }
    }

    public void Advance(TimeSpan time)
    {
        lock (_writer)
        {
            _time = _time.AddNanos(time.Ticks * TimeSpan.NanosecondsPerTick);
            Beat();
        }
    }

    public void Dispose()
    {
        lock (_writer)
        {
            if (!_hasStopped)
            {
                _hasStopped = true;
                _beat.Dispose();
                _log.Dispose();
            }
        }
    }

    private void Beat()
    {
        lock (_writer)
        {
            Publish([.. _indices.Values]);
        }
    }
}
