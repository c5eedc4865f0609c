using Touchline.Market;

namespace Touchline.Files.Tables;

/// <summary>
/// Notices a weekend in the wrong place. Currencies and CME's futures rest from Friday to Sunday at 17:00 in New York. Ticks that reach into
/// one end of that time, while its middle is empty, were probably read in the wrong zone. A market that never closes fills the middle.
/// </summary>
internal sealed class WeekendCheck(string name, Action<string> notice)
{
    private const long Minute = 60 * Timestamp.NanosPerSecond, Hour = 60 * Minute, Week = 7 * 24 * Hour;

    // From Thursday 00:00 UTC, the weekday of 1 January 1970. The ends allow for both summer and winter time.
    private const long FridayClose = (46 * Hour) + (15 * Minute), SaturdayNoon = 60 * Hour, SundayMorning = 80 * Hour, SundayOpen = (92 * Hour) + (45 * Minute);

    private const int FewestTicks = 5;

    private Timestamp _first = Timestamp.MaxValue, _last, _example;
    private long _atEnds, _inMiddle;

    public void Add(ReadOnlySpan<Input> batch)
    {
        if (batch is [{ Kind: InputKind.Tick } first, .., { Kind: InputKind.Tick } last] && first.Time <= last.Time
            && Phase(first.Time.UnixNanos - SundayOpen) + (last.Time - first.Time) < Week - SundayOpen + FridayClose)
        {
            // The whole batch lies within one trading week.
            (_first, _last) = (Timestamp.Min(_first, first.Time), Timestamp.Max(_last, last.Time));
            return;
        }

        foreach (ref readonly var input in _inMiddle == 0 ? batch : [])
        {
            if (input.Kind == InputKind.Tick)
            {
                Add(input.Time);
            }
        }
    }

    public void Report()
    {
        if (_atEnds >= FewestTicks && _inMiddle == 0 && _last - _first >= 12 * Hour)
        {
            notice(
                $"warning: {name}: the weekend is in the wrong place. {_atEnds:N0} ticks, such as the one at {_example}, fall between Friday's close "
                + "and Sunday's open at 17:00 in New York. The times may be in another zone: give it with --time-zone.");
        }
    }

    private static long Phase(long nanos) => (nanos + Week) % Week;

    private void Add(Timestamp time)
    {
        (_first, _last) = (Timestamp.Min(_first, time), Timestamp.Max(_last, time));
        switch (Phase(time.UnixNanos))
        {
            case >= SaturdayNoon and < SundayMorning:
                _inMiddle++;
                break;
            case >= FridayClose and < SundayOpen:
                _example = _atEnds++ == 0 ? time : _example;
                break;
        }
    }
}
