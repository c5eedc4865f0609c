using Touchline.Market;

namespace Touchline.Journal.Log;

/// <summary>Removes the oldest segments, a snapshot's worth at a time, so that what is left always begins with a whole snapshot.</summary>
internal sealed class Retention
{
    private readonly LogFolder _folder;
    private readonly JournalSettings _settings;
    private long _oldest;
    private long _finishedBytes;

    /// <summary>The first snapshot after the oldest segment, once known, and the last segment that was searched for it.</summary>
    private SegmentHeader? _next;
    private long _searched;

    public Retention(LogFolder folder, JournalSettings settings, long current)
    {
        (_folder, _settings) = (folder, settings);
        _searched = _oldest = folder.List().Oldest;
        for (var segment = _oldest; segment < current && settings.KeepBytes is not null; segment++)
        {
            _finishedBytes += folder.LengthOf(segment);
        }
    }

    public void CountFinished(int bytes) => _finishedBytes += bytes;

    /// <param name="current">The segment being written. All before it are on disk.</param>
    /// <param name="now">The system's time.</param>
    public void Apply(long current, Timestamp now)
    {
        while ((_settings.KeepFor is not null || _settings.KeepBytes is not null) && FindNextSnapshot(current) is { } next
            && (_finishedBytes > _settings.KeepBytes || (now - next.Started) / TimeSpan.NanosecondsPerTick > _settings.KeepFor?.Ticks))
        {
            for (; _oldest < next.Number; _oldest++)
            {
                _finishedBytes -= _folder.LengthOf(_oldest);
                _folder.Remove(_oldest);
            }

            _next = null;
        }
    }

    private SegmentHeader? FindNextSnapshot(long current)
    {
        while (_next is null && _searched < current)
        {
            if (_folder.ReadHeader(++_searched) is { } header && header.Base > _oldest)
            {
                _next = _folder.ReadHeader(header.Base);
            }
        }

        return _next;
    }
}
