using Touchline.Engine.Catalog;
using Touchline.Engine.Storage;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Contracts;

/// <summary>Lists an underlying's series and one-offs at the first index value from their open, unless their close has come.</summary>
internal struct Schedule(UnderlyingRules rules, ExchangeHours hours)
{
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

    public readonly void Save(BinaryWriter writer)
    {
        writer.WriteValue(_listedThrough);
        writer.WriteValue(NextOpen);
        writer.Write(_nextOneOff);
    }

    public void Load(BinaryReader reader) =>
        (_listedThrough, NextOpen, _nextOneOff) = (reader.ReadValue<Timestamp>(), reader.ReadValue<Timestamp>(), reader.ReadInt32());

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
            if (IsDue(opens, oneOff.Contract.Expires, index.Time))
            {
                live.List(oneOff.Contract, oneOff.RelistStep, ReasonAt(index.Time, opens), index, ref sink);
            }
            else if (opens > index.Time)
            {
                return;
            }
        }
    }
}
