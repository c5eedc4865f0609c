using NodaTime;
using Touchline.Market;

namespace Touchline.Engine.Catalog;

/// <summary>
/// A time zone as a table of its clock changes, which converts without allocation. A local time is a timestamp read as if in UTC.
/// </summary>
internal sealed class ZoneClock
{
    private readonly long[] _starts;
    private readonly long[] _offsets;

    public ZoneClock(DateTimeZone zone)
    {
        var intervals = zone.GetZoneIntervals(Instant.FromUtc(1969, 1, 1, 0, 0), Instant.FromUtc(2203, 1, 1, 0, 0)).ToArray();
        Name = zone.Id;
        _starts = new long[intervals.Length];
        _offsets = new long[intervals.Length];
        for (var at = 0; at < intervals.Length; at++)
        {
            _starts[at] = at == 0 ? long.MinValue : intervals[at].Start.ToUnixTimeSeconds() * Timestamp.NanosPerSecond;
            _offsets[at] = intervals[at].WallOffset.Nanoseconds;
        }
    }

    public string Name { get; }

    public Timestamp ToLocal(Timestamp time) => time.AddNanos(OffsetAt(time.UnixNanos));

    /// <summary>A reading that comes twice is taken the first time; one that is skipped is taken on the clock before the change.</summary>
    public Timestamp ToUtc(Timestamp local)
    {
        var before = OffsetAt(local.UnixNanos - Timestamp.NanosPerDay);
        var after = OffsetAt(local.UnixNanos - before);
        return local.AddNanos(OffsetAt(local.UnixNanos - after) == after ? -after : -before);
    }

    private long OffsetAt(long unixNanos)
    {
        var found = _starts.AsSpan().BinarySearch(unixNanos);
        return _offsets[found < 0 ? ~found - 1 : found];
    }
}
