using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Touchline.Market;
using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>A second copy of the owner's state, kept up from the log's records, so that the owner never stops for a snapshot.</summary>
internal interface ILogReplica
{
    /// <summary>Takes the next record, and says whether the state may be saved after it.</summary>
    bool Apply(in LogRecord record);

    void Save(BinaryWriter writer);
}

/// <summary>
/// A log whose owner appends to memory and waits for nothing. The log's own thread moves the records from that buffer to the
/// segments, writes snapshots from a replica, syncs and applies retention. Only a full buffer, or <see cref="JournalSync.Always"/>,
/// makes the owner wait. Whoever holds the gate may use the <see cref="RecordLog"/>; no other thread touches it.
/// </summary>
internal sealed class BufferedLog : IRecordWriter, IDisposable
{
    private const long TurnNanos = 10 * Timestamp.NanosPerMillisecond, GateNanos = 50_000;

    /// <summary>A backlog is written in steps of this size, each of which frees its room.</summary>
    private const int StepBytes = 512 << 10;

    private readonly RecordLog _log;
    private readonly LogBuffer _buffer;
    private readonly string _folder;
    private readonly bool _syncsAlways;
    private Thread? _thread;
    private ILogReplica? _replica;
    private Action<BinaryWriter>? _save;
    private volatile Exception? _failure;
    private volatile bool _isBroken;
    private volatile bool _isStopping;
    private int _gate;

    /// <summary>Takes over a log that has just been opened.</summary>
    public BufferedLog(RecordLog log, JournalSettings settings, Action<string> notify)
    {
        (_log, _folder, _syncsAlways) = (log, settings.Folder, settings.Sync == JournalSync.Always);
        log.Sync();
        _buffer = BufferFiles.Create(settings, log.Id, log.Synced, notify);
    }

    public int CapacityBytes => _buffer.UsableBytes;

    /// <summary>The bytes that wait in the buffer.</summary>
    public long UnwrittenBytes => _buffer.IsOpen ? End.Ahead : 0;

    /// <summary>The position after the last record that was appended.</summary>
    public LogPosition End
    {
        get
        {
            var (position, cursor) = _buffer.ReadCheckpoints().Written;
            return position with { Ahead = _buffer.Head - cursor };
        }
    }

    /// <summary>How often a full buffer has made the owner wait.</summary>
    public long TimesFull { get; private set; }

    /// <summary>How many snapshots have been taken from the replica.</summary>
    public long Snapshots { get; private set; }

    /// <summary>Starts the log's thread.</summary>
    /// <param name="replica">The state after every record so far.</param>
    public void Start(ILogReplica replica)
    {
        WriteNow();
        (_replica, _save) = (replica, replica.Save);
        _thread = new Thread(Work) { Name = "journal", IsBackground = true };
        _thread.Start();
    }

    /// <summary>Stores a record, which from now on outlives the process and is seen by followers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(byte kind, ReadOnlySpan<byte> payload)
    {
        LogRecord.Validate(kind, payload.Length);
        if (!_buffer.TryAppend(kind, payload))
        {
            AppendWhenFull(kind, payload);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Commit()
    {
        if (_syncsAlways)
        {
            WriteNow();
        }
    }

    /// <summary>Moves the records to the segments on the caller's thread, and commits them. It waits for the disk.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void WriteNow()
    {
        EnterGate();
        try
        {
            Drain();
            _log.Commit();
        }
        finally
        {
            LeaveGate();
        }
    }

    /// <inheritdoc cref="LogBuffer.Prefetch"/>
    public void Prefetch() => _buffer.Prefetch();

    /// <summary>Writes all records and a snapshot after them, unless one is there already, and syncs. It waits for the disk.</summary>
    public void WriteSnapshot(Action<BinaryWriter> save)
    {
        EnterGate();
        try
        {
            Drain();
            if (!_log.EndsWithSnapshot)
            {
                _log.WriteSnapshot(save);
            }

            _log.Sync();
            _buffer.NoteCheckpoints(_log.Written, _log.Synced);
        }
        finally
        {
            LeaveGate();
        }
    }

    /// <summary>Reports a failure of the log's thread. It never waits.</summary>
    /// <exception cref="IOException">The disk is full or has failed. What was appended is safe.</exception>
    public void ThrowIfFailed()
    {
        if (_failure is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    /// <summary>Writes, syncs and closes the log. The buffer is removed, unless it holds records that the disk refused.</summary>
    public void Dispose()
    {
        StopThread();
        try
        {
            if (_buffer.IsOpen && !_isBroken)
            {
                Drain();
                _log.Sync();
                _buffer.Dispose();
                BufferFiles.Remove(_folder);
                _log.Dispose();
            }
        }
        finally
        {
            Abort();
        }
    }

    /// <summary>Closes the log without writing any more, as a kill would.</summary>
    public void Abort()
    {
        StopThread();
        _buffer.Dispose();
        _log.Abort();
    }

    private void StopThread()
    {
        _isStopping = true;
        _thread?.Join();
    }

    private void Work()
    {
        while (!_isStopping && !_isBroken)
        {
            if (UnwrittenBytes < StepBytes)
            {
                WallClock.Sleep(TurnNanos);
            }

            EnterGate();
            try
            {
                Drain();
                _log.Maintain();
                _buffer.NoteCheckpoints(_log.Written, _log.Synced);
            }
            catch (Exception failure)
            {
                // After a failure to reserve the next segment, this one still has room for what comes while the run stops.
                _failure ??= failure;
            }
            finally
            {
                LeaveGate();
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AppendWhenFull(byte kind, ReadOnlySpan<byte> payload)
    {
        for (TimesFull++; !_buffer.TryAppend(kind, payload); WallClock.Sleep(GateNanos))
        {
            if (_thread is null || _isBroken)
            {
                WriteNow();
            }
        }
    }

    /// <summary>Moves the buffer's records to the segments. After a failure here, they stay in the buffer for the next start.</summary>
    private void Drain()
    {
        if (_isBroken)
        {
            ThrowIfFailed();
        }

        try
        {
            for (var head = _buffer.Head; _log.Appended < head;)
            {
                var record = _buffer.RecordAt(_log.Appended);
                _log.Append(record.Kind, record.Payload);
                if (Replicate(record) && _log.IsSnapshotDue)
                {
                    _log.WriteSnapshot(_save!);
                    Snapshots++;
                    _buffer.NoteCheckpoints(_log.Written, _log.Synced);
                }

                if (_log.Appended == head || _log.Appended - _log.Written.Cursor >= StepBytes)
                {
                    _log.Flush();
                    _buffer.NoteCheckpoints(_log.Written, _log.Synced);
                }
            }
        }
        catch (Exception failure)
        {
            _failure ??= failure;
            _isBroken = true;
            throw;
        }
    }

    /// <summary>A replica that fails ends the run, but the records are still written.</summary>
    private bool Replicate(in LogRecord record)
    {
        try
        {
            return _replica?.Apply(record) == true;
        }
        catch (Exception failure)
        {
            (_failure, _replica) = (_failure ?? failure, null);
            return false;
        }
    }

    /// <summary>The runtime's locks allocate when they are first contended.</summary>
    private void EnterGate()
    {
        while (Interlocked.Exchange(ref _gate, 1) != 0)
        {
            WallClock.Sleep(GateNanos);
        }
    }

    private void LeaveGate() => Volatile.Write(ref _gate, 0);
}
