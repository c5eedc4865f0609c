using Touchline.Engine.Storage;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Contracts;

/// <summary>
/// An underlying's open contracts. It keeps the nearest barriers and the next expiry at hand,
/// so a value that decides nothing costs two comparisons however many contracts there are.
/// </summary>
/// <param name="events">Numbers the events.</param>
/// <param name="options">What to do in doubt.</param>
/// <param name="relists">Whether a touched bracket may have a successor.</param>
internal struct LiveContracts(EventSequence events, EngineOptions options, bool relists)
{
    /// <summary>The flags that mean a value may be wrong. A stale value is old, and still the one that the rule asks for.</summary>
    public const IndexWarnings Doubtful = IndexWarnings.Gap | IndexWarnings.Jump | IndexWarnings.Overflow;

    private readonly IndexWarnings _tracked = options.TracksDoubt ? Doubtful : IndexWarnings.None;
    private readonly IndexWarnings _holding = IndexWarnings.Halted | (options.OnDoubt == DoubtPolicy.Hold ? Doubtful : IndexWarnings.None);
    private PriceBand _noTouch = PriceBand.Everything;
    private PriceBand _noAlert = PriceBand.Everything;
    private NativeList<LiveContract> _live = new();
    private IssueNumbers _issues = new();

    public Timestamp NextExpiry { get; private set; } = new(long.MaxValue);

    public EndedContracts Ended { get; private set; } = new();

    public readonly ReadOnlySpan<LiveContract> Open => _live.Items;

    public readonly bool HasBrackets => _noTouch.High != long.MaxValue;

    public readonly bool MaySettle(Timestamp second, Price value) => _noTouch.Excludes(value, value) || second >= NextExpiry;

    /// <summary>Whether a value in this range could raise an alert, or end one.</summary>
    public readonly bool MayAlert(Price least, Price greatest) => _noAlert.Excludes(least, greatest);

    /// <summary>Whether these flags put contracts in doubt.</summary>
    public readonly bool Tracks(IndexWarnings flags) => (flags & _tracked) != 0;

    /// <summary>Whether nothing may be paid or listed under these flags.</summary>
    public readonly bool Holds(IndexWarnings flags) => (flags & _holding) != 0;

    public void List<TSink>(in Contract terms, Price relistStep, Reason reason, in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var listed = Issue(terms, relistStep, reason, index, ref sink);
        _live.Add(listed);
        Watch(listed);
    }

    /// <summary>Settles or holds what an index value ends. At its closing second a bracket expires; it is not touched.</summary>
    public void Settle<TSink>(in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var kept = 0;
        foreach (var contract in _live.Items)
        {
            var hasExpired = index.Time >= contract.Terms.Expires;
            var side = hasExpired ? BarrierSide.None : contract.SideReachedBy(index.Value);
            if (!hasExpired && side == BarrierSide.None)
            {
                _live.Items[kept++] = contract;
                continue;
            }

            var cause = index with { Flags = index.Flags | contract.Doubts };
            if (End(contract.Terms, side, cause, ref sink) && !hasExpired && contract.RelistStep != default && relists)
            {
                _live.Items[kept++] = Issue(contract.Successor(side), contract.RelistStep, Reason.Relist, cause, ref sink);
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
                sink.Accept(About(contract.Terms, EventType.Alert, indicative) with { Side = side, Flags = indicative.Flags | contract.Doubts });
            }

            contract.Alerted = side;
        }

        WatchAll();
    }

    /// <summary>Puts in doubt each contract that was listed in some doubtful seconds, was paid in them, or could have been touched in them.</summary>
    /// <param name="doubt">A doubt event with those seconds and their flags. Each contract that is newly in doubt gets a copy.</param>
    /// <param name="possible">Where the true index could have been.</param>
    /// <param name="sink">Where the events go.</param>
    public readonly void Doubt<TSink>(in EngineEvent doubt, PriceBand possible, ref TSink sink)
        where TSink : struct, IEventSink
    {
        foreach (var paid in Ended.Paid.Items)
        {
            if (paid.Time >= doubt.From && paid.Time <= doubt.To)
            {
                sink.Accept(About(paid.Terms, EventType.Doubt, doubt));
            }
        }

        foreach (ref var contract in _live.Items)
        {
            if (contract.Listed <= doubt.To && doubt.From < contract.Terms.Expires && (contract.Listed >= doubt.From || contract.CouldBeTouched(possible)))
            {
                if ((doubt.Flags & ~contract.Doubts) != 0)
                {
                    sink.Accept(About(contract.Terms, EventType.Doubt, doubt));
                }

                (contract.Doubts, contract.LastDoubted) = (contract.Doubts | doubt.Flags, Timestamp.Max(contract.LastDoubted, doubt.To));
            }
        }
    }

    public readonly void ClearDoubts(int open) => _live.Items[open].Doubts = IndexWarnings.None;

    public void Remove(int open)
    {
        _live.RemoveAt(open);
        WatchAll();
    }

    /// <summary>Carries on with the contracts that were listed under earlier rules.</summary>
    public void TakeOver(in LiveContracts earlier)
    {
        (_live, _issues, Ended) = (earlier._live, earlier._issues, earlier.Ended);
        WatchAll();
    }

    public readonly void Save(BinaryWriter writer)
    {
        writer.WriteAll(_live);
        _issues.Save(writer);
        writer.WriteAll(Ended.Held);
        writer.WriteAll(Ended.Paid);
    }

    public void Load(SnapshotReader reader)
    {
        reader.ReadAll(_live);
        _issues.Load(reader);
        if (reader.Version > 1)
        {
            reader.ReadAll(Ended.Held);
            reader.ReadAll(Ended.Paid);
        }

        WatchAll();
    }

    private readonly LiveContract Issue<TSink>(in Contract terms, Price relistStep, Reason reason, in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var issued = terms with { Issue = _issues.Next(terms) };
        sink.Accept(About(issued, EventType.Listed, index) with { Reason = reason });
        return new LiveContract { Terms = issued, RelistStep = relistStep, Doubts = index.Flags & _tracked, LastDoubted = index.Time, Listed = index.Time };
    }

    /// <summary>Returns whether the contract was paid.</summary>
    private readonly bool End<TSink>(in Contract terms, BarrierSide touched, in EngineEvent index, ref TSink sink)
        where TSink : struct, IEventSink
    {
        var ended = new EndedContract(terms, index.Time, index.Value, touched == BarrierSide.None ? Reason.Expiry : Reason.Touch, index.Flags);
        if (Holds(index.Flags))
        {
            Ended.Held.Add(ended);
            sink.Accept(About(terms, EventType.Held, index) with { Reason = ended.Reason, Side = touched });
            return false;
        }

        if (touched != BarrierSide.None)
        {
            sink.Accept(About(terms, EventType.Touched, index) with { Side = touched });
        }

        var payout = Payout.Of(terms, index.Value);
        sink.Accept(About(terms, EventType.Settled, index) with { Reason = ended.Reason, LongCents = payout.LongCents, ShortCents = payout.ShortCents });
        if (!Tracks(index.Flags))
        {
            Ended.Paid.Add(ended);
        }

        return true;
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
