using Touchline.Engine;
using Touchline.Market;

namespace Touchline.Offline.Audits;

/// <summary>A run of one underlying's seconds whose published values are in doubt, and how they compare with another recording's.</summary>
internal sealed class Stretch(Timestamp from, Timestamp to, IndexWarnings flags)
{
    public Timestamp From { get; } = from;

    public Timestamp To { get; set; } = to;

    public IndexWarnings Flags { get; set; } = flags;

    public long Same { get; set; }

    public long Different { get; set; }

    /// <summary>The seconds for which the recording has no value, or only a doubtful one.</summary>
    public long Missing { get; set; }

    /// <summary>The seconds for which the recording's value is stale, as it would be if the recording lacked the same ticks.</summary>
    public long Stale { get; set; }
}

/// <summary>An underlying's stretches, in order of time and apart from each other.</summary>
internal sealed class Stretches
{
    private readonly List<Stretch> _all = [];

    public IReadOnlyList<Stretch> All => _all;

    /// <summary>Adds seconds, which may reach back over earlier stretches.</summary>
    public void Add(Timestamp from, Timestamp to, IndexWarnings flags)
    {
        while (_all is [.., var last] && last.From > from)
        {
            (to, flags) = (Timestamp.Max(to, last.To), flags | last.Flags);
            _all.RemoveAt(_all.Count - 1);
        }

        if (_all is [.., var before] && from - before.To <= Timestamp.NanosPerSecond)
        {
            (before.To, before.Flags) = (Timestamp.Max(to, before.To), flags | before.Flags);
        }
        else
        {
            _all.Add(new Stretch(from, to, flags));
        }
    }

    /// <summary>The first stretch with a second from one time to another; null for none.</summary>
    public Stretch? Within(Timestamp from, Timestamp to)
    {
        var (low, high) = (0, _all.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _all[middle].To < from ? (middle + 1, high) : (low, middle);
        }

        return low < _all.Count && _all[low].From <= to ? _all[low] : null;
    }

    public Stretch? At(Timestamp second) => Within(second, second);
}
