using Touchline.Engine;
using Touchline.Journal;
using Touchline.Market;
using Touchline.Output;
using Touchline.Platform.Linux;

namespace Touchline.Pipeline.Stages;

/// <summary>
/// Prints events on a thread of its own, so that a slow reader holds nothing back. They wait in a backlog in memory. Those that find it
/// full are read from the journal when their turn comes or, without one, are skipped and counted.
/// </summary>
/// <param name="printer">Formats and writes, and may block for ever.</param>
/// <param name="backlogEvents">The capacity of the backlog.</param>
/// <param name="journalFolder">The journal; null for none.</param>
/// <param name="lastSeq">The last event before this run.</param>
/// <param name="latencies">Given only if printing is the sole way out. It is then woken for each event; otherwise it looks by itself.</param>
internal sealed class PrintStage(IEventOutput printer, int backlogEvents, string? journalFolder, long lastSeq, Latencies? latencies)
    : PublishingStage("print", printer), IDisposable
{
    /// <summary>About as many lines as a pipe takes whole, so that progress shows and giving up cuts no line.</summary>
    private const int EventsPerWrite = 12;

    private const long LookIntervalNanos = 5 * Timestamp.NanosPerMillisecond;

    private readonly EventBacklog _backlog = new(backlogEvents);
    private readonly EventFollower? _journal = journalFolder is null ? null : new EventFollower(journalFolder);
    private long _offeredSeq = lastSeq, _printedSeq = lastSeq;
    private long _refusedSeq, _journalSeq = -1;
    private long _skippedNumbered, _skippedIndicative;

    /// <summary>The <c>seq</c> of the last event that was given to it.</summary>
    public long OfferedSeq => Volatile.Read(ref _offeredSeq);

    /// <summary>The <c>seq</c> of the last event that it has dealt with.</summary>
    public long PrintedSeq => Volatile.Read(ref _printedSeq);

    public long Skipped => _skippedNumbered + _skippedIndicative;

    public override bool HasWork => !_backlog.IsEmpty || Worker.IsStopping;

    public override long MaxSleepNanos => latencies is null ? LookIntervalNanos : base.MaxSleepNanos;

    /// <summary>The events in 16 MiB where the journal can supply the rest, and otherwise in 512 MiB.</summary>
    public static int BacklogFor(bool canCatchUp) => canCatchUp ? 1 << 17 : 1 << 22;

    /// <summary>Takes an event, on the output stage's thread.</summary>
    public void Offer(in EngineEvent engineEvent, Timestamp arrivedAt)
    {
        if (!_backlog.TryAdd(new EventSlot { Event = engineEvent, ArrivedAt = arrivedAt }))
        {
            _backlog.Publish();
            Volatile.Write(ref _refusedSeq, Math.Max(_refusedSeq, engineEvent.Seq));
            _skippedIndicative += engineEvent.Seq == 0 ? 1 : 0;
        }

        _offeredSeq = Math.Max(_offeredSeq, engineEvent.Seq);
    }

    public void EndBatch()
    {
        _backlog.Publish();
        if (latencies is not null)
        {
            Worker.Wake();
        }
    }

    public override bool Poll()
    {
        // Read in this order, an empty backlog means that all before the refused event, and before the stop, has been printed.
        var (isLast, refusedSeq) = (Worker.IsStopping, Volatile.Read(ref _refusedSeq));
        var waiting = _backlog.Peek(EventsPerWrite);
        var missingThrough = waiting.IsEmpty ? refusedSeq : waiting[0].Event.Seq - 1;
        var isBehind = missingThrough > _printedSeq;
        if (isBehind)
        {
            CatchUp(missingThrough);
        }
        else if (!waiting.IsEmpty)
        {
            Print(waiting);
        }
        else if (isLast)
        {
            Flush(_printedSeq);
            Worker.Finish(this);
        }

        return RunTimers() || isBehind || !waiting.IsEmpty;
    }

    public void Dispose()
    {
        _backlog.Dispose();
        _journal?.Dispose();
    }

    private void Print(ReadOnlySpan<EventSlot> waiting)
    {
        var (start, seq, count) = (Worker.ReadClock(), _printedSeq, 0);
        for (; count < waiting.Length && waiting[count].Event.Seq <= seq + 1; count++)
        {
            Output!.Accept(waiting[count].Event);
            seq = Math.Max(seq, waiting[count].Event.Seq);
        }

        Flush(seq);
        if (latencies is not null)
        {
            var end = Worker.ReadClock();
            latencies.Output.Record(end - start);
            foreach (ref readonly var slot in waiting[..count])
            {
                latencies.RecordPublished(slot.Event, slot.ArrivedAt, end);
            }
        }

        _backlog.Release(count);
    }

    private void CatchUp(long through)
    {
        var seq = _printedSeq;
        for (var count = 0; count < EventsPerWrite && seq < through; count++)
        {
            if (!TryReadAfter(seq, out var stored))
            {
                // The event is still on its way to the journal's readers.
                WallClock.Sleep(LookIntervalNanos);
                break;
            }

            // Retention may have removed some of the events, or all.
            var next = stored.Seq is > 0 and var found && found <= through ? found : through + 1;
            _skippedNumbered += next - seq - 1;
            seq = Math.Min(next, through);
            if (next <= through)
            {
                Output!.Accept(stored);
            }
        }

        Flush(seq);
    }

    /// <summary>The next stored event; one with no <c>seq</c> if there is no journal, or it cannot be read here.</summary>
    private bool TryReadAfter(long seq, out EngineEvent stored)
    {
        stored = default;
        try
        {
            if (_journalSeq != seq)
            {
                _journal?.Seek(seq + 1);
            }

            var isAnswered = _journal?.TryRead(out stored) ?? true;
            _journalSeq = isAnswered ? stored.Seq : seq;
            return isAnswered;
        }
        catch (Exception failure) when (failure is InputException or IOException)
        {
            (_journalSeq, stored) = (-1, default);
            return true;
        }
    }

    private void Flush(long seq)
    {
        Output!.Flush();
        Volatile.Write(ref _printedSeq, seq);
    }
}
