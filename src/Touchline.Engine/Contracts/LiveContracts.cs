using Touchline.Engine.Storage;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Contracts;

/// <summary>
/// An underlying's open contracts. It keeps the nearest barriers and the next expiry at hand,
/// so a value that decides nothing costs two comparisons however many contracts there are.
/// </summary>
internal struct LiveContracts(EventSequence events)
{
    private readonly NativeList<LiveContract> _live = new();
    private readonly IssueNumbers _issues = new();
    private PriceBand _noTouch = PriceBand.Everything;
    private PriceBand _noAlert = PriceBand.Everything;

    public Timestamp NextExpiry { get; private set; } = new(long.MaxValue);

    public readonly bool HasBrackets => _noTouch.High != long.MaxValue;

    public readonly bool MaySettle(Timestamp second, Price value) => _noTouch.Excludes(value, value) || second >= NextExpiry;

    /// <summary>Whether a value in this range could raise an alert, or end one.</summary>
    public readonly bool MayAlert(Price least, Price greatest) => _noAlert.Excludes(least, greatest);

    public readonly Contract[] ToArray() => Array.ConvertAll(_live.Items.ToArray(), contract => contract.Terms);

    public void List<TSink>(in Contract terms, Price relistStep, Reason reason, in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var listed = Issue(terms, relistStep, reason, index, ref sink);
        _live.Add(listed);
        Watch(listed);
    }

    /// <summary>Settles what an index value ends. At its closing second a bracket expires; it is not touched.</summary>
    public void Settle<TSink>(in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var kept = 0;
        foreach (var contract in _live.Items)
        {
            if (index.Time >= contract.Terms.Expires)
            {
                Pay(contract.Terms, Reason.Expiry, index, ref sink);
            }
            else if (contract.SideReachedBy(index.Value) is var side && side == BarrierSide.None)
            {
                _live.Items[kept++] = contract;
            }
            else
            {
                sink.Accept(About(contract.Terms, EventType.Touched, index) with { Side = side });
                Pay(contract.Terms, Reason.Touch, index, ref sink);
                if (contract.RelistStep != default)
                {
                    _live.Items[kept++] = Issue(contract.Successor(side), contract.RelistStep, Reason.Relist, index, ref sink);
                }
            }
        }

        _live.Resize(kept);
        _issues.ForgetThrough(index.Time);
        WatchAll();
    }

    /// <summary>Warns of each barrier that an indicative value has newly reached.</summary>
    public void Alert<TSink>(in EngineEvent indicative, ref TSink sink)
        where TSink : struct, IEventSink
    {
        foreach (ref var contract in _live.Items)
        {
            var side = contract.SideReachedBy(indicative.Value);
            if (side != contract.Alerted && side != BarrierSide.None && indicative.Time < contract.Terms.Expires)
            {
                sink.Accept(About(contract.Terms, EventType.Alert, indicative) with { Side = side });
            }

            contract.Alerted = side;
        }

        WatchAll();
    }

    public readonly void Save(BinaryWriter writer)
    {
        _live.Save(writer);
        _issues.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        _live.Load(reader);
        _issues.Load(reader);
        WatchAll();
    }

    private readonly LiveContract Issue<TSink>(in Contract terms, Price relistStep, Reason reason, in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var issued = terms with { Issue = _issues.Next(terms) };
        sink.Accept(About(issued, EventType.Listed, index) with { Reason = reason });
        return new LiveContract { Terms = issued, RelistStep = relistStep };
    }

    private readonly void Pay<TSink>(in Contract terms, Reason reason, in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var payout = Payout.Of(terms, index.Value);
        sink.Accept(
            About(terms, EventType.Settled, index) with { Reason = reason, LongCents = payout.LongCents, ShortCents = payout.ShortCents });
    }

    /// <summary>An event that carries the time, the value and the flags of its cause.</summary>
    private readonly EngineEvent About(in Contract terms, EventType type, in EngineEvent cause) =>
        cause with { Seq = events.Next(), Type = type, Contract = terms };

    private void WatchAll()
    {
        (_noTouch, _noAlert, NextExpiry) = (PriceBand.Everything, PriceBand.Everything, new Timestamp(long.MaxValue));
        foreach (ref var contract in _live.Items)
        {
            Watch(contract);
        }
    }

    private void Watch(in LiveContract contract)
    {
        NextExpiry = Timestamp.Min(NextExpiry, contract.Terms.Expires);
        if (contract.IsBracket)
        {
            var (floor, ceiling) = (contract.Terms.Floor.Nanos, contract.Terms.Ceiling.Nanos);
            _noTouch.Narrow(floor, ceiling);

            // After an alert, the next thing to notice is the value coming back inside.
            var (low, high) = contract.Alerted switch
            {
                BarrierSide.Ceiling => (ceiling - 1, long.MaxValue),
                BarrierSide.Floor => (long.MinValue, floor + 1),
                _ => (floor, ceiling),
            };
            _noAlert.Narrow(low, high);
        }
    }
}
