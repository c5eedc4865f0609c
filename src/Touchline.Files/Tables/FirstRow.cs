using System.Text;
using Touchline.Files.Layouts;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>Corrects what a header suggests, where the first row shows otherwise. It never overrules the user or a vendor's layout.</summary>
internal sealed class FirstRow(LineReader lines, TickLayout layout, LayoutCatalog catalog)
{
    private static readonly Role[] Fractions = [Role.Millisecond, Role.Microsecond, Role.Nanosecond];
    private static readonly string[] Regions = ["Africa/", "America/", "Asia/", "Atlantic/", "Australia/", "Etc/", "Europe/", "Pacific/", "US/"];

    private TableLayout _table = layout.Table;
    private string[] _row = [];

    private TickColumns Columns => (layout with { Table = _table }).Columns(catalog);

    public static bool IsTimeOfDay(string cell) => cell.Contains(':') && ClockText.TryParse(Bytes(cell), out _);

    public TickLayout Refine()
    {
        if (_table is not { HasHeader: true } || _table.SampleRows(lines, count: 1) is not [var row, ..])
        {
            return layout;
        }

        _row = row;
        AllowForRowNames();
        FindTime();
        FindFinerTime();
        if (Columns[Role.TimeZone] < 0 && Unused(cell => Regions.Any(region => cell.StartsWith(region, StringComparison.Ordinal))) is [var zone])
        {
            Name(zone, Role.TimeZone);
        }

        // The day that a future expires on is not in its delivery month, so such a column is only watched.
        if (Columns[Role.Expiry] is >= 0 and var expiry && IsOpen(expiry) && _row[expiry] != "" && MonthCodes.Of(_row[expiry]) is null)
        {
            Disuse(expiry);
        }

        return layout with { Table = _table };
    }

    private static byte[] Bytes(string cell) => Encoding.UTF8.GetBytes(cell);

    private static bool IsFineEpoch(string cell) =>
        EpochText.TryParse(Bytes(cell), out var number) && number.EvidentUnit is >= TimeFormat.EpochMs and <= TimeFormat.EpochNs;

    private static bool IsCalendarTime(string cell) => TimeReader.IsInstant(Bytes(cell)) && !EpochText.TryParse(Bytes(cell), out _);

    private static bool HasFraction(string time) => IsFineEpoch(time) || time.AsSpan(Math.Max(0, time.LastIndexOf(':'))).ContainsAny('.', ',');

    private bool IsOpen(int column) => !_table.Settled.Contains(column);

    private int[] Unused(Func<string, bool> fits)
    {
        var columns = Columns;
        return [.. Enumerable.Range(0, _table.Headings.Length).Where(column => IsOpen(column) && columns.RoleOf(column) is null && fits(_row[column]))];
    }

    private void Name(int column, Role role) => _table = _table.Name(column, Words<Role>.Of(role));

    private void Disuse(int column) => _table = _table with { Headings = [.. _table.Headings.Select((heading, at) => at == column ? "" : heading)] };

    /// <summary>R starts each row with its number, and gives that column no heading.</summary>
    private void AllowForRowNames()
    {
        if (_row.Length == _table.Headings.Length + 1 && Digits.TryRead(Bytes(_row[0]), out _) && Columns.Time is >= 0 and var time
            && !TimeReader.IsInstant(Bytes(_row[time])) && !IsTimeOfDay(_row[time])
            && (TimeReader.IsInstant(Bytes(_row[time + 1])) || IsTimeOfDay(_row[time + 1])))
        {
            _table = _table.WithFirstColumn("row names");
        }
    }

    /// <summary>Finds times under an unknown heading or none, as pandas writes its index; or the time of day that completes a date.</summary>
    private void FindTime()
    {
        var time = Columns.Time;
        if (time < 0 && Unused(IsCalendarTime) is [var only])
        {
            Name(only, Role.Time);
        }
        else if (time >= 0 && IsOpen(time) && TimeReader.IsDate(Bytes(_row[time])) && Unused(cell => IsTimeOfDay(cell) || IsCalendarTime(cell)) is [var clock])
        {
            Name(clock, Role.Time);
            Name(time, Role.Date);
        }
    }

    /// <summary>Beside whole seconds, a column of epoch milliseconds is the better time. Beside a fraction, one headed ms is something else.</summary>
    private void FindFinerTime()
    {
        var (time, keys) = (Columns.Time, _table.Keys);
        if (time < 0)
        {
            return;
        }

        var parts = Fractions.Select(role => Columns[role]).Where(column => column >= 0 && IsOpen(column)).ToArray();
        Array.ForEach(Array.FindAll(parts, column => HasFraction(_row[time]) || IsFineEpoch(_row[column])), Disuse);
        if (IsOpen(time) && !HasFraction(_row[time])
            && Unused(IsFineEpoch).Where(column => parts.Contains(column) || catalog[Role.Time].Keys.Contains(keys[column])).ToArray() is [var finer, ..])
        {
            Name(finer, Role.Time);
            Disuse(Columns.Date);
        }

        if (Columns.Fractions is [var (first, _), var (second, _), ..])
        {
            throw new InputException(
                lines.PlaceOf(_table.Line),
                $"both '{_table.Written[first]}' and '{_table.Written[second]}' hold a part of a second",
                "Skip one with --columns skip=HEADING.");
        }
    }
}
