using Touchline.Market;

namespace Touchline.Offline.Ticks;

/// <summary>Counts what was printed, and notices the signs of a file that was misunderstood.</summary>
internal sealed class TickSummary
{
    private readonly Dictionary<int, Timestamp> _latest = [];
    private long _ticks, _quotes, _crossed, _late, _unwanted;
    private Timestamp _from = Timestamp.MaxValue, _until;

    private string Kinds => $"{Some(_ticks - _quotes, "trade")} and {Some(_quotes, "quote")}";

    public void Count(in Tick tick, bool wasPrinted)
    {
        if (!wasPrinted)
        {
            _unwanted++;
            return;
        }

        var latest = _latest.GetValueOrDefault(tick.Instrument);
        _latest[tick.Instrument] = Timestamp.Max(latest, tick.Time);
        (_from, _until) = (Timestamp.Min(_from, tick.Time), Timestamp.Max(_until, tick.Time));
        _ticks++;
        _late += tick.Time < latest ? 1 : 0;
        if (tick.Kind == TickKind.Quote)
        {
            _quotes++;
            _crossed += !tick.Ask.IsNone && tick.Bid > tick.Ask ? 1 : 0;
        }
    }

    public string Describe(string? underlying) =>
        (_ticks == 0 ? "No ticks." : $"{Kinds} of {Some(_latest.Count, "instrument")}, from {_from} to {_until}.")
        + (_unwanted == 0 ? "" : $" {Some(_unwanted, "tick")} of instruments other than {underlying} left out.");

    public IEnumerable<string> Warnings()
    {
        if (2 * _crossed > _quotes)
        {
            yield return $"{_crossed:N0} of {Some(_quotes, "quote")} have the bid above the ask. If they are swapped, give --columns.";
        }

        if (2 * _late > _ticks)
        {
            yield return $"{_late:N0} of {Some(_ticks, "tick")} are earlier than one before them. If the file is sorted backwards, sort it by time.";
        }
    }

    private static string Some(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}
