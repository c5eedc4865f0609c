using System.Text;
using NodaTime;
using Touchline.Market;

namespace Touchline.Files.Text;

/// <summary>
/// Chooses the zone of times that carry no offset, and says which it chose. In order of rank: a name in the cell, the heading, a column of
/// zones, the user's flag, the vendor's habit, and UTC.
/// </summary>
internal sealed class ZoneChoice(LineReader lines, Cells cells, IReadOnlyList<string> headings, TableOptions options)
{
    private readonly Dictionary<DateTimeZone, LocalClock> _clocks = [];
    private readonly Dictionary<int, (LocalClock? Clock, bool IsStated)> _byColumn = [];
    private byte[] _lastName = [];
    private LocalClock? _lastNamed, _current;
    private bool _hasSpoken;

    /// <summary>The column that names each row's zone, or -1.</summary>
    public int Column { get; set; } = -1;

    /// <summary>Whether a time was read in a zone that the file does not state, and that may therefore be wrong.</summary>
    public bool IsAssumed { get; private set; }

    /// <summary>Whether the zone keeps its offset for the hour on either side of the last time read.</summary>
    public bool IsSteady => _current?.IsSteady ?? true;

    /// <summary>Converts a local time of the current row.</summary>
    /// <param name="reading">Nanoseconds since 1970 on the local clock.</param>
    /// <param name="column">The column that it came from.</param>
    /// <param name="name">The zone that its cell names, if any.</param>
    /// <param name="isIso">Whether it is ISO 8601, whose times are taken as UTC without a notice unless the options ask for one.</param>
    public long ToUtc(long reading, int column, ReadOnlySpan<byte> name, bool isIso)
    {
        _current = !name.IsEmpty ? Named(name) ?? throw NoZone(name)
            : !cells[Column].IsEmpty && !IsStated(column) && Named(cells[Column]) is { } ofRow ? ofRow
            : OfColumn(column, isIso);
        return _current?.ToUtc(reading) ?? reading;
    }

    /// <summary>Says once, where the options ask for it, how the times were read.</summary>
    public void Say(string how)
    {
        if (!_hasSpoken && options.AlwaysNamesZone)
        {
            options.Notice($"{lines.Name}: the times {how}.");
        }

        _hasSpoken = true;
    }

    private static string Describe(DateTimeZone zone) => zone.MinOffset != zone.MaxOffset ? zone.Id
        : zone.MinOffset == Offset.Zero ? "UTC"
        : $"UTC{(zone.MinOffset.Seconds < 0 ? '-' : '+')}{zone.MinOffset.ToTimeSpan():h\\:mm} all year".Replace(":00", "", StringComparison.Ordinal);

    private bool IsStated(int column) => _byColumn.TryGetValue(column, out var known) ? known.IsStated
        : (_byColumn[column] = (null, HeadingZones.Stated(headings[column]) is not null)).Item2;

    private LocalClock ClockOf(DateTimeZone zone) => _clocks.TryGetValue(zone, out var clock) ? clock : _clocks[zone] = new LocalClock(zone, options, lines);

    /// <summary>The clock of a name or an offset in the row. Where it is neither, the user's zone serves, and without one the row is refused.</summary>
    private LocalClock? Named(ReadOnlySpan<byte> name)
    {
        if (!name.SequenceEqual(_lastName))
        {
            var text = Encoding.UTF8.GetString(name);
            var zone = LocalClock.ZoneOfOffset(char.IsAsciiDigit(text[0]) ? $"+{text}" : text) ?? DateTimeZoneProviders.Tzdb.GetZoneOrNull(text);
            (_lastName, _lastNamed) = (name.ToArray(), zone is not null ? ClockOf(zone) : options.TimeZone is null ? throw NoZone(name) : null);
            if (zone is not null && !_hasSpoken)
            {
                Say($"are read in the zone that each row names, such as {Describe(zone)}");
            }
        }

        return _lastNamed;
    }

    private LocalClock OfColumn(int column, bool isIso)
    {
        if (_byColumn.GetValueOrDefault(column).Clock is { } known)
        {
            return known;
        }

        var stated = HeadingZones.Stated(headings[column]);
        var zone = stated ?? options.TimeZone ?? options.VendorZone?.Zone;
        if (zone is null && HeadingZones.Doubt(headings[column]) is { } doubt)
        {
            throw new InputException(lines.Place, doubt, "Give the zone with --time-zone, such as America/New_York or UTC+2.");
        }

        if (zone is null && !IsAssumed && (!isIso || options.AlwaysNamesZone))
        {
            options.Notice($"{lines.Name}: the times name no zone, and are read as UTC. Change that with --time-zone.");
        }
        else if (zone is not null)
        {
            _hasSpoken = false;
            Say($"are read as {Describe(zone)}, " + (stated is not null ? "as their heading says"
                : options.TimeZone is not null ? "as --time-zone says"
                : $"as {options.VendorZone?.Vendor} writes them. Change that with --time-zone"));
        }

        (_hasSpoken, IsAssumed) = (true, IsAssumed || stated is null);
        return (_byColumn[column] = (ClockOf(zone ?? DateTimeZone.Utc), stated is not null)).Item1!;
    }

    private InputException NoZone(ReadOnlySpan<byte> name) => new(
        lines.Place,
        $"{Cells.Show(name)} is no time zone",
        cells[Column].IsEmpty ? "Write a name such as America/New_York." : "Give the zone with --time-zone, such as America/New_York.");
}
