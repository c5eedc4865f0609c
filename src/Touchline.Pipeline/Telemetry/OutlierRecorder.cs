using System.Runtime.CompilerServices;
using Touchline.Market;
using Touchline.Pipeline.Threading;

namespace Touchline.Pipeline.Telemetry;

/// <summary>
/// Keeps each second's slowest packets, longest stalls and longest other work on the engine's thread, for the latency log. That thread
/// calls it once the events have left, and another takes what it keeps. It never allocates or waits.
/// </summary>
/// <param name="stalls">Takes the length of every stall.</param>
/// <param name="isLogged">Whether anyone takes the outliers. If not, only the stalls are measured.</param>
internal sealed class OutlierRecorder(LatencyHistogram stalls, bool isLogged)
{
    /// <summary>How many of each kind are kept in a second.</summary>
    public const int KeptPerSecond = 4;

    /// <summary>Anything shorter is no outlier.</summary>
    public const long LeastNanos = 10_000;

    private const int Kinds = (int)OutlierKind.Busy + 1;

    /// <summary>An idle thread reads its usage this often, so an outlier's faults and switches are those of about this long before it.</summary>
    private const long UsageIntervalNanos = Timestamp.NanosPerMillisecond;

    private readonly Outlier[] _kept = new Outlier[Kinds * KeptPerSecond];
    private readonly Handoff<Slot> _finished = new(size: 128);
    private ThreadUsage _usage;
    private Timestamp _usageAt, _idleAt;
    private long _second, _packetsSinceIdle;

    /// <summary>The quickest idle turn so far. With many sockets a turn takes long, and only what exceeds it is a stall.</summary>
    private long _turnNanos = long.MaxValue;

    /// <summary>Notes a turn in which the thread found no work.</summary>
    /// <param name="now">When the turn began.</param>
    /// <param name="hasSpun">Whether the thread has only spun since the last call.</param>
    public void NoteIdle(Timestamp now, bool hasSpun)
    {
        if (hasSpun && _idleAt != default)
        {
            _turnNanos = now > _idleAt ? Math.Min(_turnNanos, now - _idleAt) : _turnNanos;
            CheckStall(now);
        }

        (_idleAt, _packetsSinceIdle) = (hasSpun ? now : default, 0);
        if (isLogged && Math.Abs(now - _usageAt) >= UsageIntervalNanos)
        {
            (_usage, _usageAt) = (ThreadUsage.Now, now);
            Enter(now);
        }
    }

    /// <summary>Notes work of an idle thread that was not for a packet.</summary>
    public void NoteWork(Timestamp start, Timestamp end)
    {
        CheckStall(start);
        if (end - start >= LeastNanos)
        {
            Keep(new Outlier(OutlierKind.Busy, start, end - start, default));
        }

        _idleAt = _idleAt == default ? default : end;
    }

    /// <param name="packet">Its way through the feed stage.</param>
    /// <param name="idleUntil">When this thread first knew of it; the default if that is unknown.</param>
    /// <param name="engine">Its way through the engine stage.</param>
    /// <param name="last">Its last input.</param>
    /// <param name="events">How many events it caused.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NotePacket(in PacketTimes packet, Timestamp idleUntil, in EngineTimes engine, in Input last, long events)
    {
        CheckStall(idleUntil);
        _idleAt = default;
        if (isLogged && engine.Done - packet.Arrived >= LeastNanos)
        {
            NoteSlow(packet, engine, last, events);
        }

        _packetsSinceIdle++;
    }

    /// <summary>Passes on what has been kept, without waiting for the second to end.</summary>
    public void Flush()
    {
        foreach (ref var outlier in _kept.AsSpan())
        {
            // If the log has fallen ten seconds behind, it goes without.
            if (outlier.Nanos > 0 && _finished.TryClaim() is { } slot)
            {
                slot.Outlier = outlier;
                _finished.Publish();
            }

            outlier = default;
        }
    }

    /// <summary>Takes an outlier of a second that has ended, on another thread.</summary>
    public bool TryTake(out Outlier outlier)
    {
        if (_finished.Oldest is not { } slot)
        {
            outlier = default;
            return false;
        }

        outlier = slot.Outlier;
        _finished.Release();
        return true;
    }

    private void CheckStall(Timestamp end)
    {
        if (_idleAt != default && end - _idleAt - LeastNanos >= _turnNanos)
        {
            stalls.Record(end - _idleAt);
            Keep(new Outlier(OutlierKind.Stall, _idleAt, end - _idleAt, default));
            _usageAt = default;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void NoteSlow(in PacketTimes packet, in EngineTimes engine, in Input last, long events)
    {
        Keep(packet.Read == default
            ? new Outlier(OutlierKind.Busy, engine.Started, engine.Done - engine.Started, default)
            : new Outlier(OutlierKind.Slow, packet.Arrived, engine.Done - packet.Arrived, default)
            {
                Packet = packet,
                Engine = engine,
                Channel = last.Channel,
                Sequence = last.Sequence,
                Events = events,
                Ahead = _packetsSinceIdle,
            });
    }

    /// <summary>The packets that queued up behind one delay would fill every place, so those that overlap in time share one.</summary>
    private void Keep(in Outlier outlier)
    {
        if (!isLogged || outlier.Nanos < LeastNanos)
        {
            return;
        }

        Enter(outlier.Start.AddNanos(outlier.Nanos));
        var places = _kept.AsSpan((int)outlier.Kind * KeptPerSecond, KeptPerSecond);
        ref var rival = ref places[0];
        foreach (ref var kept in places)
        {
            if (kept.Nanos > 0 && outlier.Start >= kept.Start && outlier.Start - kept.Start < kept.Nanos)
            {
                rival = ref kept;
                break;
            }

            rival = ref kept.Nanos < rival.Nanos ? ref kept : ref rival;
        }

        if (outlier.Nanos > rival.Nanos)
        {
            rival = outlier with { Usage = ThreadUsage.Now.Since(_usage) };
            _usageAt = default;
        }
    }

    private void Enter(Timestamp now)
    {
        if (now.UnixSeconds != _second)
        {
            _second = now.UnixSeconds;
            Flush();
        }
    }

    private sealed class Slot
    {
        public Outlier Outlier { get; set; }
    }
}
