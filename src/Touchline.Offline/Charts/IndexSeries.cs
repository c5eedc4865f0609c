using System.Text.Json;
using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Offline.Charts;

/// <summary>
/// One underlying's index values in bounded memory: the lowest, the highest and the flags of each interval. The intervals start at one
/// second, and double whenever there are too many, so that no extreme is lost.
/// </summary>
internal sealed class IndexSeries(long firstSecond)
{
    public const int MostIntervals = 1 << 17;

    private readonly List<Interval> _intervals = [];
    private int _shift, _decimals;

    /// <summary>Takes an index value, which may stand for a run of seconds.</summary>
    public void Add(in EngineEvent value)
    {
        var from = Math.Max(0, value.Time.UnixSeconds - firstSecond);
        var until = from + value.Repeats;
        while (until >> _shift >= MostIntervals)
        {
            Coarsen();
        }

        while (_intervals.Count <= until >> _shift)
        {
            _intervals.Add(Interval.Empty);
        }

        for (var at = (int)(from >> _shift); at <= until >> _shift; at++)
        {
            _intervals[at] = _intervals[at].Join(new Interval(value.Value.Nanos, value.Value.Nanos, value.Flags));
        }

        _decimals = Math.Max(_decimals, value.Decimals);
    }

    /// <summary>Writes prices as whole numbers of the last decimal: each low as a step from the one before, and each high as a step from its low.</summary>
    public void Write(Utf8JsonWriter json)
    {
        var (unit, last) = (Digits.PowerOfTen(Price.MaxDecimals - _decimals), 0L);
        json.WriteNumber("start", firstSecond);
        json.WriteNumber("step", 1L << _shift);
        json.WriteNumber("decimals", _decimals);
        json.WriteStartArray("steps");
        foreach (var (low, high, _) in _intervals)
        {
            // A range of -1 marks an interval without a value.
            json.WriteNumberValue(low <= high ? (low / unit) - last : 0);
            json.WriteNumberValue(low <= high ? (high - low) / unit : -1);
            last = low <= high ? low / unit : last;
        }

        json.WriteEndArray();
        WriteFlags(json);
    }

    private void WriteFlags(Utf8JsonWriter json)
    {
        json.WriteStartArray("flagged");
        for (int from = 0, until; from < _intervals.Count; from = until)
        {
            var flags = _intervals[from].Flags;
            until = _intervals.FindIndex(from, interval => interval.Flags != flags) is >= 0 and var change ? change : _intervals.Count;
            if (flags != IndexWarnings.None)
            {
                json.WriteStartArray();
                json.WriteNumberValue(from);
                json.WriteNumberValue(until);
                json.WriteStringValue(flags.ToString().ToLowerInvariant());
                json.WriteEndArray();
            }
        }

        json.WriteEndArray();
    }

    private void Coarsen()
    {
        var count = (_intervals.Count + 1) / 2;
        for (var at = 0; at < count; at++)
        {
            _intervals[at] = _intervals[2 * at].Join(_intervals[Math.Min((2 * at) + 1, _intervals.Count - 1)]);
        }

        _intervals.RemoveRange(count, _intervals.Count - count);
        _shift++;
    }

    private readonly record struct Interval(long Low, long High, IndexWarnings Flags)
    {
        public static Interval Empty => new(long.MaxValue, long.MinValue, IndexWarnings.None);

        public Interval Join(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High), Flags | other.Flags);
    }
}
