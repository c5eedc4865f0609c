using Touchline.Engine.Catalog;
using Touchline.Engine.Storage;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Contracts;

/// <summary>Lists an underlying's series and one-offs at the first index value from their open, unless their close has come.</summary>
internal struct Schedule(UnderlyingRules rules, ExchangeHours hours)
{
    private readonly bool[] _isListed = new bool[rules.OneOffs.Length];
    private Timestamp _listedThrough = new(long.MinValue);
    private int _nextOneOff;

    /// <summary>Nothing opens before this.</summary>
    public Timestamp NextOpen { get; private set; }

    public void ListDue<TSink>(in EngineEvent index, ref LiveContracts live, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var day = hours.DayOf(index.Time);
        NextOpen = hours.StartOf(day.AddDays(1));
        foreach (var series in rules.Series)
        {
            foreach (var session in series.Sessions)
            {
                if (series.TryPlace(session, day, hours, out var opens, out var closes) && IsDue(opens, closes, index.Time))
                {
                    List(series, closes, ReasonAt(index.Time, opens), index, ref live, ref sink);
                }
            }
        }

        ListOneOffs(index, ref live, ref sink);
        _listedThrough = index.Time;
    }

    /// <summary>For each one-off, its position among those of earlier rules; -1 for a new one.</summary>
    public static int[] MatchOneOffs(UnderlyingRules rules, UnderlyingRules earlier)
    {
        var positions =
            earlier.OneOffs.Index().GroupBy(each => each.Item).ToDictionary(alike => alike.Key, alike => new Queue<int>(alike.Select(each => each.Index)));
        return Array.ConvertAll(rules.OneOffs, oneOff => positions.TryGetValue(oneOff, out var left) && left.TryDequeue(out var at) ? at : -1);
    }

    /// <summary>Carries on from earlier rules. A series lists from its next open, and a one-off that was listed is not listed again.</summary>
    public void TakeOver(in Schedule earlier, int[] matchingOneOffs)
    {
        _listedThrough = earlier._listedThrough;
        for (var at = 0; at < _isListed.Length; at++)
        {
            _isListed[at] = matchingOneOffs[at] >= 0 && earlier._isListed[matchingOneOffs[at]];
        }
    }

    public readonly void Save(BinaryWriter writer)
    {
        writer.Write(_listedThrough);
        writer.Write(NextOpen);
        writer.Write(_nextOneOff);
        foreach (var isListed in _isListed)
        {
            writer.Write(isListed);
        }
    }

    public void Load(SnapshotReader reader)
    {
        (_listedThrough, NextOpen, _nextOneOff) = (reader.ReadTime(), reader.ReadTime(), reader.ReadInt32());
        for (var at = 0; at < _isListed.Length; at++)
        {
            _isListed[at] = reader.Version == 1 ? at < _nextOneOff : reader.ReadBoolean();
        }
    }

    private static Reason ReasonAt(Timestamp now, Timestamp opens) => now == opens ? Reason.Schedule : Reason.Late;

    private static void List<TSink>(
        Series series, Timestamp closes, Reason reason, in EngineEvent index, ref LiveContracts live, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var centre = series.Centre(index.Value);
        foreach (var (floor, ceiling) in series.Contracts)
        {
            var terms = series.Terms with { Floor = centre + floor, Ceiling = centre + ceiling, Expires = closes };
            live.List(terms, series.RelistStep, reason, index, ref sink);
        }
    }

    private bool IsDue(Timestamp opens, Timestamp closes, Timestamp now)
    {
        if (opens > now)
        {
            NextOpen = Timestamp.Min(NextOpen, opens);
        }

        return _listedThrough < opens && opens <= now && now < closes;
    }

    private void ListOneOffs<TSink>(in EngineEvent index, ref LiveContracts live, ref TSink sink)
        where TSink : struct, IEventSink
    {
        for (; _nextOneOff < rules.OneOffs.Length; _nextOneOff++)
        {
            var oneOff = rules.OneOffs[_nextOneOff];
            var opens = oneOff.Opens ?? index.Time;
            if (opens > index.Time)
            {
                NextOpen = Timestamp.Min(NextOpen, opens);
                return;
            }

            if (!_isListed[_nextOneOff] && index.Time < oneOff.Contract.Expires)
            {
                live.List(oneOff.Contract, oneOff.RelistStep, ReasonAt(index.Time, opens), index, ref sink);
            }

            _isListed[_nextOneOff] = true;
        }
    }
}
