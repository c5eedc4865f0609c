using System.Text;
using NodaTime;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>Which of its two passes a time belongs to, in the hour that a clock repeats in autumn.</summary>
internal enum RepeatedHour
{
    /// <summary>The first, until the rows' times step back.</summary>
    InOrder,

    First,
    Second,
}

/// <summary>Converts one zone's local times, in nanoseconds since 1970, to UTC.</summary>
internal sealed class LocalClock(DateTimeZone zone, TableOptions options, LineReader lines)
{
    /// <summary>Ticks may be this much out of order without the clock having been put back.</summary>
    private const long DisorderNanos = 60 * Timestamp.NanosPerSecond;

    private long _plainFrom, _plainUntil, _offsetNanos, _last;
    private long _repeatAt, _latestInRepeat;
    private bool _steppedBack;

    public DateTimeZone Zone => zone;

    /// <summary>Whether the offset holds for the hour on either side of the last reading.</summary>
    public bool IsSteady => _last - ClockText.NanosPerHour >= _plainFrom && _last + ClockText.NanosPerHour < _plainUntil;

    /// <summary>Finds a zone by a name such as America/New_York, whatever its letter case, or by an offset such as UTC-5.</summary>
    /// <exception cref="FormatException">There is no such zone.</exception>
    public static DateTimeZone FindZone(string name)
    {
        if (name.Equals("UTC", StringComparison.OrdinalIgnoreCase))
        {
            return DateTimeZone.Utc;
        }

        if (name.AsSpan().ContainsAny('+', '-') && ZoneOfOffset(name) is { } fixedZone)
        {
            return fixedZone;
        }

        var (zones, wanted) = (DateTimeZoneProviders.Tzdb, name.Replace(' ', '_'));
        var byCity = zones.Ids.Where(id => id.EndsWith($"/{wanted}", StringComparison.OrdinalIgnoreCase));
        var found = zones.Ids.FirstOrDefault(id => id.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? (byCity.ToArray() is [var only] ? only : null);
        const string Remedy = "Use a name such as America/New_York, or an offset such as UTC-5.";
        return found is not null
            ? zones[found]
            : throw new FormatException($"'{name}' is no time zone. {Suggestions.DidYouMean(name, zones.Ids) ?? Remedy}");
    }

    public static DateTimeZone? ZoneOfOffset(string text) =>
        ClockText.ReadOffset(Encoding.UTF8.GetBytes(text)) is { } nanos && Math.Abs(nanos) <= Offset.MaxValue.Nanoseconds
            ? DateTimeZone.ForOffset(Offset.FromNanoseconds(nanos))
            : null;

    public long ToUtc(long reading)
    {
        _last = reading;
        return reading - (reading >= _plainFrom && reading < _plainUntil ? _offsetNanos : FindOffset(reading));
    }

    private static long Nanos(Instant instant) => instant.ToUnixTimeTicks() * 100;

    private long FindOffset(long reading)
    {
        var local = Instant.FromUnixTimeTicks(reading / 100).InUtc().LocalDateTime;
        var mapping = zone.MapLocal(local);
        if (mapping.Count == 0)
        {
            throw new InputException(
                lines.Place,
                $"{local:uuuu-MM-dd HH:mm:ss} never happened in {zone.Id}, whose clocks went forward then",
                "Give the file's true zone with --time-zone.");
        }

        var (early, late) = (mapping.EarlyInterval, mapping.LateInterval);
        if (mapping.Count == 2)
        {
            (_plainFrom, _plainUntil) = (0, 0);
            return (IsSecondPass(reading, Nanos(late.Start), local) ? late : early).WallOffset.Nanoseconds;
        }

        _offsetNanos = early.WallOffset.Nanoseconds;
        _plainFrom = early.HasStart && early.Start > NodaConstants.UnixEpoch
            ? Nanos(early.Start) + Math.Max(_offsetNanos, zone.GetUtcOffset(early.Start - Duration.Epsilon).Nanoseconds)
            : 0;
        _plainUntil = early.HasEnd ? Nanos(early.End) + Math.Min(_offsetNanos, zone.GetUtcOffset(early.End).Nanoseconds) : long.MaxValue;
        return _offsetNanos;
    }

    private bool IsSecondPass(long reading, long repeatAt, LocalDateTime local)
    {
        if (options.RepeatedHour is RepeatedHour.First or RepeatedHour.Second)
        {
            return options.RepeatedHour == RepeatedHour.Second;
        }

        if (repeatAt != _repeatAt)
        {
            (_repeatAt, _latestInRepeat, _steppedBack) = (repeatAt, long.MinValue / 2, false);
            if (options.RepeatedHour is null)
            {
                options.Notice(
                    $"warning: {lines.Place}: {local:uuuu-MM-dd HH:mm} happened twice in {zone.Id}. Rows are taken as the first pass until "
                    + "their times step back. Settle it with --repeated-hour in-order, first or second.");
            }
        }

        _steppedBack |= options.TimesAreDistinct ? reading <= _latestInRepeat : reading < _latestInRepeat - DisorderNanos;
        _latestInRepeat = Math.Max(_latestInRepeat, reading);
        return _steppedBack;
    }
}
