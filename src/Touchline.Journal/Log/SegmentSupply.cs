using Touchline.Platform.Linux;

namespace Touchline.Journal.Log;

/// <summary>
/// The segment being written, and the slow work around it: reserving the next, finishing the last, syncing and retention.
/// Whoever does that work holds the lock. The writer changes segment without it, when the next is ready.
/// </summary>
internal sealed class SegmentSupply : IDisposable
{
    /// <summary>The pages kept ready: a tenth of a second at 20 MB a second.</summary>
    private const int BytesAhead = 2 << 20;

    /// <summary>However fast the records come, syncing and retention get their turn.</summary>
    private const int MostSteps = 256;

    private readonly object _work = new();
    private readonly LogFolder _folder;
    private readonly JournalSettings _settings;
    private readonly Retention _retention;
    private volatile MappedSegment _current;
    private volatile MappedSegment _other;
    private volatile OtherState _state;
    private long _syncedAtMilliseconds = Environment.TickCount64;
    private bool _disposed;

    public SegmentSupply(LogFolder folder, JournalSettings settings, LogPosition end)
    {
        (_folder, _settings) = (folder, settings);
        (_current, _other) = (new(folder), new(folder));
        for (var segment = folder.List().Newest; segment > end.Segment; segment--)
        {
            folder.Remove(segment);
        }

        // A disk that filled up gets the benefit of a shorter retention before more is asked of it.
        _retention = new Retention(folder, settings, end.Segment);
        _retention.Apply(end.Segment, WallClock.Now);
        _current.Open(end, settings.SegmentBytes);
        folder.Sync();
    }

    private enum OtherState
    {
        Closed,
        Ready,
        Sealed,
    }

    public MappedSegment Current => _current;

    /// <summary>Seals the current segment and starts the next. Called by the writer.</summary>
    public void Advance(in SegmentHeader header)
    {
        if (_state != OtherState.Ready)
        {
            lock (_work)
            {
                ObjectDisposedException.ThrowIf(_disposed, this);
                FinishSealed();
                ReserveNext();
            }
        }

        _current.Append(LogRecord.Seal, []);
        _other.Start(header);
        (_current, _other) = (_other, _current);
        _state = OtherState.Sealed;
    }

    /// <summary>Forces all records to disk. Called by the writer.</summary>
    public void Sync()
    {
        lock (_work)
        {
            FinishSealed();
            _current.Sync();
        }
    }

    /// <param name="snapshotBytes">About how much will be written at once when the next segment starts.</param>
    /// <param name="pauseNanos">The sleep after each short step, while the pages are well ahead of the writer.</param>
    public void Maintain(long snapshotBytes, long pauseNanos)
    {
        var nextBytesAhead = (int)Math.Min(BytesAhead + snapshotBytes, _settings.SegmentBytes);
        for (var step = 0; step < MostSteps && TendPages(nextBytesAhead); step++)
        {
            if (pauseNanos > 0 && _current.BytesReady > BytesAhead / 2)
            {
                WallClock.Sleep(pauseNanos);
            }
        }

        TendFiles();
    }

    public void Dispose()
    {
        lock (_work)
        {
            if (!_disposed)
            {
                _disposed = true;
                Close();
            }
        }
    }

    private bool TendPages(int nextBytesAhead)
    {
        lock (_work)
        {
            // The writer may change segment meanwhile. Both stay mapped, since only the holder of the lock unmaps.
            var (current, other) = (_current, _other);
            return !_disposed
                && (current.PreparePages(BytesAhead) || current.ReleasePages()
                    || (_state != OtherState.Closed && (other.ReleasePages() || (other.Used == 0 && other.PreparePages(nextBytesAhead)))));
        }
    }

    private void TendFiles()
    {
        lock (_work)
        {
            if (_disposed)
            {
                return;
            }

            // The segment is chosen after the sealed one is unmapped. If the writer then rolls, it stays mapped until the next turn.
            _settings.BeforeMaintenance?.Invoke();
            FinishSealed();
            var current = _current;
            SyncIfDue(current);
            current.PrepareNextPagesAgain();
            _retention.Apply(current.Number, WallClock.Now);
            if (_state == OtherState.Closed && current.Used > current.Capacity / 2)
            {
                ReserveNext();
            }
        }
    }

    private void Close()
    {
        try
        {
            FinishSealed();
            _current.Finish();
            _folder.Remove(_current.Number + 1);
        }
        finally
        {
            _current.Close();
            _other.Close();
        }
    }

    private void SyncIfDue(MappedSegment current)
    {
        if (Environment.TickCount64 - _syncedAtMilliseconds >= _settings.SyncInterval.TotalMilliseconds && _settings.Sync != JournalSync.Never)
        {
            _syncedAtMilliseconds = Environment.TickCount64;
            current.Sync();
            current.NoteSynced();
        }
    }

    private void FinishSealed()
    {
        if (_state == OtherState.Sealed)
        {
            _other.Finish();
            _retention.CountFinished(_other.Used);
            _state = OtherState.Closed;
        }
    }

    private void ReserveNext()
    {
        if (_state == OtherState.Closed)
        {
            _other.Open(new(_current.Number + 1), _settings.SegmentBytes);
            _folder.Sync();
            _state = OtherState.Ready;
        }
    }
}
